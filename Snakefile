# Transfer learning on motor-imagery EEG. Runs config.yaml, or the study given by --configfile.
# docs/concepts/workflow.md shows the rule graph, and how to read a rule.

import os
import sys
from pathlib import Path

# A checkout runs its library, whatever else is installed.
if Path(workflow.basedir, "lib").is_dir():
    sys.path.insert(0, str(Path(workflow.basedir, "lib")))


include: "rules/common.smk"


RESULTS = Path(hooks.plan.results)
CACHE = RESULTS / "_cache"
LOGS = RESULTS / "_logs"
SCORES = [experiment.scores for experiment in hooks.plan.experiments.values()]


report: "rules/captions/workflow.rst"


wildcard_constraints:
    # Of all that a file is made from: settings, code, recordings and its inputs' digests.
    digest="[0-9a-f]{16}",
    experiment="[^/]+",


rule all:
    default_target: True
    input:
        page=RESULTS / "report.html",
        scores=SCORES,
    localrule: True


rule scores:
    input:
        scores=SCORES,
    localrule: True


for file in sorted(Path(workflow.basedir, "rules").glob("[!.]*.smk")):
    if file.name != "common.smk":

        include: file


hooks.complete_rules()
