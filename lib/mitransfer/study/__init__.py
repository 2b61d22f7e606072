"""The study file: its keys, its loading and validation, and the files that its patterns match.

It may import `methods`, `datasets` and `io`, but only their modules that load no numerical
library, because the Snakefile imports this package. It plans no job: `workflow` does.
"""
