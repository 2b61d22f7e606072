"""The papers' studies, on simulated stand-ins and against MOABB's own definitions."""

import re
from pathlib import Path

import moabb.datasets
import pytest

from mitransfer.methods.catalogue import catalogue
from mitransfer.study.yaml_text import parse_yaml
from mitransfer.workflow.plan import Plan
from support.published_files import graz
from support.running import ROOT, mitransfer, prepared, run_jobs, study_of, table
from support.server import serving
from support.undrawn import undrawn

PAPERS = ["li2021", "he2019", "wei2023", "li2022", "zheng2020"]
# Channels, rate, seconds of imagery and seconds to the next cue.
STAND_INS = {
    "BNCI2014_001": (22, 250, 4, 3.5),
    "BNCI2014_002": (15, 512, 5, 5),
    "Cho2017": (64, 512, 3, 4),
    "Weibo2014": (60, 200, 4, 4),
    "IV-1": (59, 100, 4, 4),
    "III-IVa": (118, 100, 3.5, 2),
}


def read(paper):
    return parse_yaml((ROOT / "studies" / f"{paper}.yaml").read_text())


def on_stand_ins(paper):
    """The study with all its experiments and methods, on few subjects, trials and swept values."""
    study = {**read(paper), "results": "results"}
    study.get("figures", {}).pop("subject", None)
    for name, dataset in study["datasets"].items():
        uses = [e for e in study["experiments"].values() if e["dataset"] == name]
        classes = sorted({c for e in uses for c in e["classes"] + e.get("source_classes", [])})
        channels, sfreq, task, pause = STAND_INS[dataset.get("moabb") or dataset["bbci"]]
        design = {
            "channels": channels,
            "sfreq": sfreq,
            "task_seconds": task,
            "pause_seconds": pause,
        }
        design["subjects"] = 1 if "transfer" in uses[0] else 2
        design["trials"] = {"wei2023": 42, "zheng2020": 24}.get(paper, 10)
        if "source_sessions" in uses[0]:
            design["sessions"] = ["0train", "1test"]
        events = {}
        if dataset.get("classes_by_position"):
            classes = ["left_hand", "feet"]
            events = {"events": {"first": "left_hand", "second": "feet"}}
        study["datasets"][name] = {"simulated": {**design, "classes": classes}, **events}
    for experiment in study["experiments"].values():
        experiment["repeats"] = 1
        if "calibration_folds" in experiment:
            experiment["calibration_folds"] = 2
        experiment["methods"] = list(map(with_short_sweeps, experiment["methods"]))
    return study


def with_short_sweeps(method):
    """Every fourth value of a long sweep, so that the longest sweep stays the longest."""
    if not isinstance(method, dict):
        return method
    long = {k: v for k, v in method.items() if isinstance(v, list) and len(v) > 4}
    return method | {k: v[::4] for k, v in long.items() if isinstance(v[0], int | float)}


def closing_table(paper):
    """The rows of the table from the paper's figures to ours, each by its column headings."""
    section = (ROOT / "docs/reference/papers" / f"{paper}.md").read_text().rpartition("\n## ")[2]
    rows = [re.split(r" *\| *", row)[1:-1] for row in section.splitlines() if row.startswith("|")]
    return [dict(zip(rows[0], row, strict=True)) for row in rows[2:]]


def files_named_by(paper):
    """Patterns. `Ours` has paths, or bare names of figures and tables of the row's `Experiment`."""
    patterns = []
    for row in closing_table(paper):
        experiments = re.findall(r"`([^`]+)`", row.get("Experiment", "")) or ["*"]
        for name in re.findall(r"`([^`\s]+)`", row.get("Ours", "")):
            # Published values are shown beside the real data only, which test_report.py holds.
            if Path(name).stem != "printed":
                file = name if "." in name else f"{name}.*"
                patterns += [f"{experiment}/**/{file}" for experiment in experiments]
    return [pattern.removeprefix("*/**/") for pattern in patterns]


@pytest.mark.parametrize("paper", PAPERS)
def test_the_study_runs_whole_on_stand_ins_and_makes_the_files_that_its_page_names(paper):
    with undrawn():
        plan = run_jobs(on_stand_ins(paper), until="report")
    for name, jobs in plan.experiments.items():
        assert set(table(experiment=name).method) == {variant.name for variant in jobs.variants}
    assert "simulated data" in Path("results/report.html").read_text()
    named = files_named_by(paper)
    assert named
    assert [name for name in named if not any(Path("results").rglob(name))] == []


@pytest.mark.parametrize("paper", PAPERS)
def test_the_study_is_valid_and_has_every_method_of_its_paper(paper):
    plan = Plan.load([ROOT / "studies" / f"{paper}.yaml"])
    used = {variant.name for jobs in plan.experiments.values() for variant in jobs.variants}
    assert used == {name for name, entry in catalogue().items() if entry.paper == paper}


def test_li_et_als_four_alignments_are_embedded():
    plan = Plan.load([ROOT / "studies" / "li2021.yaml"])
    views = plan.jobs["figures"]["2a-published"].settings["views"][1:]
    embedded = [view["method"][0] for view in views if "embedding" in view["feeds"]]
    assert embedded == ["EA-CSP", "REA-CSP", "RA-SCM", "REA-SCM"]
    assert [view["method"][0] for view in views if "covariance" in view["feeds"]] == ["EA-CSP"]


def test_the_quick_start_is_the_default_studys_first_experiment_on_2a():
    default, quick = (
        Plan.load([ROOT / name]).experiments["subjects"]
        for name in ("config.yaml", "studies/quickstart.yaml")
    )
    assert quick.preparation.inventory.name == "BNCI2014_001"
    assert quick.variants == default.variants


@pytest.mark.parametrize("paper", PAPERS)
def test_names_events_and_timing_are_moabbs(paper):
    study = read(paper)
    for experiment in study["experiments"].values():
        if name := study["datasets"][experiment["dataset"]].get("moabb"):
            dataset = getattr(moabb.datasets, name)()
            classes = experiment["classes"] + experiment.get("source_classes", [])
            assert set(classes) <= set(dataset.event_id)
            acquisition = dataset.METADATA.acquisition
            own = (acquisition.channel_types["eeg"], acquisition.sampling_rate)
            assert STAND_INS[name][:3] == (*own, dataset.interval[1] - dataset.interval[0])


def test_the_cross_dataset_study_is_valid_and_runs_on_stand_ins():
    plan = Plan.load([ROOT / "studies" / "borrow.yaml"])
    assert list(plan.experiments) == ["borrowed", "joined"]
    study = {**read("borrow"), "results": "results"}
    for name, channels, sfreq in (("lab", 6, 250), ("physionet", 10, 160)):
        design = {"subjects": 2, "trials": 8, "channels": channels, "sfreq": sfreq}
        timing = {k: v for k, v in study["datasets"][name].items() if k in ("band", "window")}
        study["datasets"][name] = {"simulated": design, **timing}
    run_jobs(study)
    for name, experiment in study["experiments"].items():
        assert set(table(experiment=name).method) == set(experiment["methods"])


def test_sessions_and_runs_are_those_that_moabbs_loaders_give():
    feet = {"channels": 15, "sfreq": 512, "cue": 3, "classes": ("right hand", "feet")}
    files = {}
    for subject in (1, 2):
        files |= {f"A0{subject}{day}.mat": graz(10 * subject + ord(day), 1) for day in "TE"}
        files[f"S0{subject}T.mat"] = graz(100 * subject, 5, **feet)
        files[f"S0{subject}E.mat"] = graz(100 * subject + 50, 3, **feet)
    with serving(files) as (mirror, _):

        def first_subject(dataset, **experiment):
            dataset = {**dataset, "subjects": [1, 2], "mirror": mirror}
            return prepared(study_of(dataset, **experiment))["1"]

        for paper in ("li2021", "he2019", "wei2023"):
            assert len(first_subject(read(paper)["datasets"]["iv2a"]).sessions) == 1
        li2022 = read("li2022")
        both = first_subject(li2022["datasets"]["iv2a"]).sessions
        assert [both[0].name] == li2022["experiments"]["2a"]["source_sessions"]
        training = first_subject(
            read("li2021")["datasets"]["graz2014"], classes=["right_hand", "feet"]
        )
    assert len(training.files) == 5
    assert all(file.endswith("train") for file in training.files)


def test_the_methods_command_lists_the_catalogue():
    rows = {line.split()[0]: line for line in mitransfer("methods").splitlines()[1:]}
    assert list(rows) == list(catalogue())
    assert all(word in rows["RA-SS-SCM"] for word in ("li2021", "calibration, rest", "> mdm"))
    assert "reconstruction" in rows["METL"]
