"""What `rules/` and docs/concepts/workflow.md show is what the plan does."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from mitransfer.storage import read_json
from mitransfer.workflow.freshness import Agenda
from mitransfer.workflow.layout import OUTPUTS
from support.running import HANDS, ROOT, SMALL, due, plan_of, run_jobs, save, snakemake, study_of

# The first is what Snakemake takes for a runaway recursion.
ODD_SUBJECTS = ["0" * 24, "é {x}-1"]


def covariance_files():
    for seed, subject in enumerate(ODD_SUBJECTS):
        trials = np.random.default_rng(seed).normal(0, 1e-5, (16, 3, 50))
        np.savez(f"s{subject}.npz", covariances=trials @ trials.mT / 50, labels=HANDS * 8)
    return {"files": "s{subject}.npz"}


def study_with_every_kind_of_job():
    common = {"classes": HANDS, "methods": ["EA-CSP"]}
    signal = {"calibration": 4, "methods": ["EA-CSP", "PSD-SVM"]}
    return {
        "datasets": {
            "large": {"simulated": {"subjects": 12}},
            "published": {"moabb": "BNCI2014_001", "subjects": [1]},
            "matrices": covariance_files(),
        },
        "experiments": {
            "large": {**common, **signal, "dataset": "large"},
            "days": {**common, **signal, "dataset": "published", "transfer": "sessions"},
            "odd / {name}": {**common, "dataset": "matrices"},
        },
    }


def edges_in_the_rules():
    text = "".join(path.read_text() for path in sorted((ROOT / "rules").glob("*.smk")))
    makers = {pattern: rule for rule, pattern in OUTPUTS.items()}
    edges = set()
    for rule, body in re.findall(r"(?ms)^rule (\w+):(.*?)^    output:", text):
        edges |= {(maker, rule) for maker in re.findall(r"made_by\(rules\.(\w+)\)", body)}
        edges |= {(makers[path], rule) for path in re.findall(r'undated\(RESULTS / "(.*)"', body)}
    return edges


def without_shortcuts(edges):
    def reached(rule):
        return {end for a, b in edges if a == rule for end in (b, *reached(b))}

    return {(a, b) for a, b in edges if not any(b in reached(c) for d, c in edges if d == a)}


def test_the_rules_name_every_input_of_the_plan_and_no_other():
    makers = plan_of(study_with_every_kind_of_job()).graph.makers
    assert edges_in_the_rules() == {
        (makers[path].rule, job.rule)
        for job in makers.values()
        for path in [*job.inputs, *job.after, *(job.listed.paths if job.listed else [])]
    }


def test_the_docs_show_snakemakes_rule_graph():
    dot = snakemake("--rulegraph", "--configfile", save(study_with_every_kind_of_job()))
    names = dict(re.findall(r'(\d+)\[label = "(\w+)"', dot))
    edges = {(names[a], names[b]) for a, b in re.findall(r"(\d+) -> (\d+)", dot)}
    assert set(names.values()) == {*OUTPUTS, "all"}
    shown = set(
        re.findall(r"(?m)^    (\w+) --> (\w+)$", (ROOT / "docs/concepts/workflow.md").read_text())
    )
    assert shown == without_shortcuts(edges)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('CACHE / "simulated/', 'CACHE / "made/', "The outputs and log of simulate must be"),
        ("scripts/simulate.py", "scripts/epochs.py", "cover another script than scripts/epochs.py"),
    ],
)
def test_a_rule_that_departs_from_the_plan_is_refused(old, new, message):
    copy = Path("checkout").absolute()
    shutil.copytree(ROOT / "rules", copy / "rules")
    shutil.copytree(ROOT / "profiles", copy / "profiles")
    shutil.copy(ROOT / "Snakefile", copy)
    rules = copy / "rules/recordings.smk"
    rules.write_text(rules.read_text().replace(old, new))
    study = save(study_of(SMALL))
    assert message in snakemake("--cores", 1, "--configfile", study, root=copy, fails=True)


@pytest.mark.parametrize("transfer", ["subjects", "datasets"])
def test_the_dag_grows_in_step_with_the_cohort(transfer):
    def edges(subjects):
        data = {"simulated": {"subjects": subjects}}
        keys = {"transfer": transfer, "source_datasets": ["other"], "calibration": 4}
        study = study_of(data, methods=["EA-CSP", "MEKT-R", "PSD-SVM"], **keys)
        study["datasets"]["other"] = {"simulated": {"subjects": subjects, "trials": 20}}
        graph = plan_of(study).graph
        agenda = Agenda(graph)
        return sum(len(agenda.inputs(job)) for job in graph.makers.values())

    assert edges(40) <= 2 * edges(20)


def test_the_check_lists_the_borrowed_files_too():
    study = study_of(SMALL, source_datasets=["other"])
    study["datasets"]["other"] = {"simulated": {**SMALL["simulated"], "subjects": 1, "trials": 9}}
    jobs = run_jobs(study, "check").experiments["main"]
    (listed,) = read_json(Path(jobs.checks))["borrowed"]["other"]["prepared"]["other/01"]
    (planned,) = jobs.borrowed["other"]["prepared"]["other/01"]
    assert Path(jobs.checks).parent.joinpath(listed).samefile(planned)


def test_deleted_epochs_come_back_for_a_method_that_needs_the_signal():
    run_jobs(study_of(SMALL, calibration=4), "check")
    shutil.rmtree("results/_cache/epochs")
    for method, count in (("PSD-SVM", 3), ("EA-CSP", 0)):
        plan = plan_of(study_of(SMALL, calibration=4, methods=[method]))
        jobs = Agenda(plan.graph).jobs([plan.experiments["main"].scores])
        assert sum(job.rule == "epochs" for job in jobs) == count


def test_deleted_epochs_come_back_for_the_text_on_files_of_covariances():
    study = {**study_of(covariance_files()), "figures": {"embeddings": False}}
    run_jobs(study, "view")
    shutil.rmtree("results/_cache/epochs")
    assert sum(title.endswith("filter and epoch") for title in due(study)) == 2
