"""The workflow inside a user's Snakefile, and the user's rules beside ours."""

import re
import shutil
import sys
from pathlib import Path

import pytest
from snakemake.exceptions import WorkflowError

from mitransfer.workflow.adapter import internals
from support.docs import blocks
from support.running import SMALL, finished, mitransfer, save, study_of, table

PAGE = "how-to/use-as-a-snakemake-module.md"
MODULE = """
import mitransfer
configfile: "mine.yaml"
module m:
    snakefile: mitransfer.snakefile()
    config: config["transfer"]
    prefix: "inner"
use rule * from m exclude download as m_*
use rule predict from m as m_predict with:
    resources: mem_mb=12345
rule pid:
    input: "inner/results/main/scores.csv"
    output: "results/elsewhere/scores.csv"
    run:
        import os, sys
        open(output[0], "w").write(" ".join(sys.argv))
rule broken:
    input: "inner/results/main/scores.csv"
    output: "broken.txt"
    log: "broken.log"
    shell: "touch {output}; exit 3"
"""
CONFIG = """
transfer:
  datasets:
    d: {simulated: {subjects: 3, trials: 12, channels: 6}, window: [0, 3]}
  experiments:
    main: {dataset: d, classes: [left_hand, right_hand], methods: [{name: no, recipe: [csp, lda]}],
           window: [0, 2]}
"""


def snakemake(*arguments, fails=False):
    program = Path(sys.executable).with_name("snakemake")
    return finished([program, "--cores", "1", *arguments], fails=fails)


def cached():
    return {path: path.stat().st_mtime_ns for path in Path("results/_cache").rglob("*.npz")}


def test_the_example_of_the_docs_reruns_the_users_rule_as_snakemake_would():
    snakefile, best = Path("Snakefile"), Path("best.txt")
    snakefile.write_text(blocks(PAGE, "snakemake")[0])
    save(study_of(SMALL, methods=["CSP", "EA-CSP"]))
    snakemake()
    assert best.read_text().strip() == table().groupby("method").accuracy.mean().idxmax()
    assert not Path("results/report.html").exists() and "Nothing to be done" in snakemake()
    before = cached()

    best.unlink()
    listed = snakemake("--dry-run", "--logger", "mitransfer")
    assert listed == "Your rule best_method would run 1 job. Missing output files: best.txt\n"
    assert "Your rules: 1 job done" in snakemake("--logger", "mitransfer")

    snakefile.write_text(snakefile.read_text().replace("idxmax", "idxmin"))
    assert "Nothing to be done" in snakemake("--rerun-triggers", "mtime")
    snakemake()
    assert best.read_text().strip() == table().groupby("method").accuracy.mean().idxmin()

    # Neither Snakemake's memory nor a trigger is needed to see that the study has changed.
    shutil.rmtree(".snakemake")
    save(study_of(SMALL, methods=["EA-CSP"]))
    snakemake("--rerun-triggers", "mtime")
    assert best.read_text().strip() == "EA-CSP" and cached() == before


def test_a_module_with_a_prefix_and_a_changed_rule_warns_and_leaves_the_users_rules_alone():
    Path("Snakefile").write_text(MODULE)
    Path("mine.yaml").write_text(CONFIG)
    said = snakemake("results/elsewhere/scores.csv")
    assert "Warning: experiments.main: its `window`" in said
    # Snakemake's own reader takes the name for a boolean.
    assert set(table(results="inner/results").method) == {"no"}
    # A `run` of the user's still has a process of its own.
    assert "--target-jobs" in Path("results/elsewhere/scores.csv").read_text()
    cluster = ["--dry-run", "--jobs", "2", "--force-use-threads", "--logger", "mitransfer"]
    forced = snakemake("m_scores", "--forcerun", "m_predict", *cluster)
    assert "no: 3 targets, because you forced it" in forced and "and 12.3 GB" in forced

    said = snakemake("broken.txt", "--logger", "mitransfer", fails=True)
    assert re.search(r"(?s)Error: rule broken: .*exit 3.*Log: broken.log\n$", said)
    assert said.count("Error: rule") == 1 and not Path("broken.txt").exists()


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ("{}", "the module's `config`: it holds no study"),
        ('{"study": "absent.yaml"}', "absent.yaml: cannot be read"),
        ('{"datasets": {}, "experimnts": {}}', "`config`: experimnts: unknown key"),
    ],
)
def test_a_module_without_a_valid_study_is_refused(config, message):
    Path("Snakefile").write_text(
        re.sub(r"config: .*", f"config: {config}", blocks(PAGE, "snakemake")[0])
    )
    assert message in snakemake(fails=True)


def test_of_the_files_in_the_working_folder_only_those_that_the_study_names_run():
    for name in ("signal", "random", "json", "numpy", "statistics", "numba", "cupy", "colorama"):
        Path(f"{name}.py").write_text("open('ran', 'w')\nraise SystemExit")
    mitransfer("run", save(study_of(SMALL)), "--cores", 1, "scores")
    assert not Path("ran").exists()

    for name in ("numba", "cupy", "colorama"):  # Libraries ask for these where they are missing.
        Path(f"{name}.py").unlink()
    Path("lab").mkdir()
    Path("lab/__init__.py").write_text("def zeros(task):\n    return [0] * len(task.target)\n")
    methods = [{"name": "Mine", "recipe": ["lab.zeros"]}]
    mitransfer("run", save(study_of(SMALL, methods=methods)), "--cores", 1, "scores")
    assert set(table().accuracy) == {0.5} and not Path("ran").exists()


def test_a_name_that_snakemake_has_dropped_stops_the_run():
    with pytest.raises(WorkflowError, match=r"needs `snakemake.jobs:Job.gone`.*pip install"):
        internals._wrap((("snakemake.jobs:Job.gone", print),))
    with pytest.raises(WorkflowError, match="needs `is_main_process` of Snakemake"):
        internals.Snakemake(object())
    internals._wrap(internals._ON_A_CLUSTER)  # A local run would not notice these.
