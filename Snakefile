# Transfer learning on motor-imagery EEG. Runs config.yaml, or the study given by --configfile.
# docs/concepts/workflow.md shows the rule graph, and how to read a rule.

import os
import sys
from pathlib import Path

# A checkout runs its library, whatever else is installed.
if Path(workflow.basedir, "lib").is_dir():
    sys.path.insert(0, str(Path(workflow.basedir, "lib")))


include: "rules/common.smk"
include: "rules/terminal.smk"


plan = load_plan()

RESULTS = Path(plan.results)
CACHE = RESULTS / "_cache"
LOGS = RESULTS / "_logs"
SCORES = [experiment.scores for experiment in plan.experiments.values()]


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


include: "rules/recordings.smk"
include: "rules/prepare.smk"
include: "rules/cohort.smk"
include: "rules/evaluate.smk"
include: "rules/labels_saved.smk"
include: "rules/confounds.smk"
include: "rules/report.smk"
include: "rules/every_rule.smk"
