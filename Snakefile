# Transfer learning on motor-imagery EEG. Runs config.yaml, or the study given by --configfile.
# docs/concepts/workflow.md shows the rule graph, and how to read a rule.

import sys
from pathlib import Path

HERE = Path(workflow.snakefile).absolute().parent
# A checkout runs its library, whatever else is installed. Snakemake has put the checkout itself on
# the import path, where a user's random.py would shadow Python's.
sys.path[:] = [folder for folder in sys.path if folder != str(HERE)]
if (HERE / "lib").is_dir():
    sys.path.insert(0, str(HERE / "lib"))


include: "rules/common.smk"


RESULTS = hooks.results
CACHE = RESULTS / "_cache"
LOGS = RESULTS / "_logs"


report: "rules/captions/workflow.rst"


wildcard_constraints:
    # Of all that a file is made from: settings, code, recordings and its inputs' digests.
    digest="[0-9a-f]{16}",
    experiment=hooks.experiments,


rule all:
    input:
        page=RESULTS / "report.html",
        scores=hooks.scores,
    localrule: True


rule scores:
    input:
        scores=hooks.scores,
    localrule: True


for file in sorted((HERE / "rules").glob("[!.]*.smk")):
    if file.name != "common.smk":

        include: file


hooks.complete_rules(rules)
