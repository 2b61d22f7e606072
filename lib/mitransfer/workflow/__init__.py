"""From a study to its jobs, and their execution by Snakemake.

From the top layer down: `adapter`, `progress`, `workers`, `plan`, `jobs`, `freshness` and
`results_folder`, `graph`, `job`, `digests` and `layout`. It may import `study` and the layers
below, but nothing that loads a numerical library, because the Snakefile imports this package.
"""
