"""What `rules/` and docs/concepts/workflow.md show is what the plan does."""

import re
import shutil
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

from generate import rule_edges, rule_graph, without_shortcuts
from mitransfer.errors import InputError
from mitransfer.storage import read_json
from mitransfer.workflow.freshness import Agenda
from mitransfer.workflow.plan import all_rules
from support.docs import blocks
from support.running import (
    HANDS,
    ROOT,
    SMALL,
    due,
    due_jobs,
    plan_of,
    planned,
    run_jobs,
    save,
    snakemake,
    study_of,
    table,
)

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


def test_the_rules_name_every_input_of_the_plan_and_no_other():
    producers = plan_of(study_with_every_kind_of_job()).graph.producers
    assert rule_edges() == {
        (producers[path].rule, job.rule)
        for job in producers.values()
        for path in [*job.inputs, *job.after, *(job.listed.paths if job.listed else [])]
    }


def test_the_docs_show_snakemakes_rule_graph():
    dot = snakemake("--rulegraph", "--configfile", save(study_with_every_kind_of_job()))
    names = dict(re.findall(r'(\d+)\[label = "(\w+)"', dot))
    edges = {(names[a], names[b]) for a, b in re.findall(r"(\d+) -> (\d+)", dot)}
    assert set(names.values()) == {*(rule.name for rule in all_rules()), "all"}
    shown = set(re.findall(r"(?m)^    (\w+) --> (\w+)$", rule_graph()))
    assert shown | {("report", "all")} == without_shortcuts(edges)


def copy_of_the_workflow(*folders):
    copy = Path("checkout").absolute()
    for folder in ("rules", "profiles", *folders):
        shutil.copytree(ROOT / folder, copy / folder)
    shutil.copy(ROOT / "Snakefile", copy)
    return copy


def test_the_three_files_in_the_docs_add_a_rule():
    copy = copy_of_the_workflow("lib", "scripts")
    examples = [b for kind in ("python", "snakemake") for b in blocks("concepts/workflow.md", kind)]
    files = {named[1]: block for block in examples if (named := re.match(r"# (\S+)\n", block))}
    assert len(files) == 3
    for name, text in files.items():
        assert not (copy / name).exists()
        (copy / name).write_text(text)
    (copy / "rules/._means.smk").write_bytes(b"\0\5")  # as macOS leaves it on other file systems
    study = save({**study_of(SMALL, confounds=False), "figures": {"embeddings": False}})

    def run(*arguments):
        return snakemake("--configfile", study, "--cores", 1, *arguments, root=copy)

    # The report's jobs are slow, and a dry run shows that they wait for the new rule.
    assert "saved, mean accuracies, figures and the report" in run("--dry-run")
    assert "Score: 2 jobs done" in run("--until", "means")
    assert table("means.csv").accuracy.tolist() == pytest.approx([table().accuracy.mean()])
    assert "mean accuracies" not in run("--dry-run")
    Path("results/main/means.csv").write_text("edited")
    assert "main: mean accuracies" in planned(run("--dry-run", "--verbose"))


def test_a_dry_run_for_a_cluster_has_our_groups_and_follows_the_users_settings():
    study = save(study_of({"simulated": {"subjects": 30}}))

    def groups(*arguments):
        said = snakemake("-n", "--verbose", "--configfile", study, *arguments)
        return Counter(re.findall(r"Group job (\w+)_", said)), said

    # Snakemake sets the last of these for any cluster's executor, and none is installed here.
    cluster = ["--jobs", 9, "--force-use-threads"]
    assert not groups("--jobs", 9)[0]
    released = ["--groups", "epochs=prepare", "--group-components", "predict=10", "prepare=200"]
    found, said = groups(*cluster, *released)
    assert (found["predict"], found["prepare"]) == (3, 1)
    assert {"contribute", "controls", "view"} <= found.keys()
    assert re.search(r"On the cluster, that is \d+ submissions of up to \d+ minutes", said)
    _, said = groups(*cluster, "--set-resources", "score:runtime=3h", "score:mem=9G")
    assert "of up to 180 minutes and 9.0 GB" in said


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('CACHE / "simulated/', 'CACHE / "made/', "The outputs and log of simulate must be"),
        ("scripts/simulate.py", "scripts/epochs.py", "cover another script than scripts/epochs.py"),
    ],
)
def test_a_rule_that_departs_from_the_plan_is_refused(old, new, message):
    copy = copy_of_the_workflow()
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
        return sum(len(agenda.inputs(job)) for job in graph.producers.values())

    assert edges(40) <= 2 * edges(20)


def test_the_check_lists_the_files_of_source_data_sets_too():
    study = study_of(SMALL, source_datasets=["other"])
    study["datasets"]["other"] = {"simulated": {**SMALL["simulated"], "subjects": 1, "trials": 9}}
    jobs = run_jobs(study, "check").experiments["main"]
    (listed,) = read_json(Path(jobs.checks))["source_cohorts"]["other"]["prepared"]["other/01"]
    (planned,) = jobs.source_cohorts["other"]["prepared"]["other/01"]
    assert Path(jobs.checks).parent.joinpath(listed).samefile(planned)


def test_deleted_epochs_come_back_for_a_method_that_needs_the_signal():
    run_jobs(study_of(SMALL, calibration=4), "check")
    shutil.rmtree("results/_cache/epochs")
    for method, count in (("PSD-SVM", 3), ("EA-CSP", 0)):
        plan = plan_of(study_of(SMALL, calibration=4, methods=[method]))
        jobs = due_jobs(plan, [plan.experiments["main"].scores])
        assert sum(job.rule == "epochs" for job in jobs) == count


def test_deleted_epochs_come_back_for_the_text_on_files_of_covariances():
    study = {**study_of(covariance_files()), "figures": {"embeddings": False}}
    run_jobs(study, "view")
    shutil.rmtree("results/_cache/epochs")
    assert sum(title.endswith("filter and epoch") for title in due(study)) == 2
    plan = plan_of(study)
    (figures,) = plan.jobs["figures"].values()
    before = Agenda(plan.graph).inputs(figures)
    run_jobs(plan, "figures")
    assert Agenda(plan.graph).inputs(figures) == before  # or Snakemake would run it again


@pytest.mark.parametrize(
    ("figures", "message"),
    [
        ({"methods": ["ea-csp", "RA"]}, "figures.methods: no experiment has 'RA'.*: EA-CSP"),
        ({"subject": "7"}, "figures.subject: no experiment has '7'.*: 01, 02, 03"),
    ],
)
def test_an_example_that_no_experiment_has_is_refused(figures, message):
    with pytest.raises(InputError, match=message):
        plan_of({**study_of(SMALL), "figures": figures})
