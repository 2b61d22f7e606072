"""Experiments side by side, and the source tasks of one task."""

import contextlib
from pathlib import Path

import pandas as pd
import pytest

from mitransfer.report.figures.overview import overview, source_tasks
from mitransfer.storage import read_json
from support.running import HANDS, run_jobs, table
from support.undrawn import undrawn

pytestmark = pytest.mark.xdist_group("source-tasks")

COMPOUND = ["left_hand_feet", "right_hand_feet"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    classes = [*HANDS, "hands", "feet", *COMPOUND]
    common = {"dataset": "data", "classes": COMPOUND, "transfer": "tasks", "confounds": False}
    common |= {"calibration": 4, "repeats": 2, "methods": ["CSP", "Own-only"]}
    study = {
        "datasets": {
            "data": {"simulated": {"subjects": 3, "trials": 8, "channels": 6, "classes": classes}}
        },
        "experiments": {
            "derived": common,
            "unlike": {**common, "source_classes": ["hands", "feet"]},
            "other": {**common, "source_classes": HANDS, "classes": ["hands", "feet"]},
        },
    }
    home = tmp_path_factory.mktemp("source-tasks")
    with contextlib.chdir(home), undrawn():
        run_jobs(study, until="report")
    return home / "results"


def accuracies(folder, experiment, method="CSP"):
    scores = table(experiment=experiment, results=folder)
    return 100 * scores[scores.method == method].set_index("target").accuracy


def exported(path):
    return pd.read_csv(path, dtype={"Subject": str}, na_values="–")


def test_a_derived_source_is_said_in_the_summary_and_the_methods_paragraph(folder):
    summary = " ".join((folder / "summary.txt").read_text().split())
    assert summary.count("by shared body parts: left_hand for left_hand_feet") == 1
    derived, named = (read_json(folder / name / "section.json") for name in ("derived", "other"))
    assert "body parts" in derived["methods_text"] and "zheng2020" in derived["papers"]
    assert "body parts" not in named["methods_text"]


def test_the_sources_of_one_task_are_paired_by_subject(folder):
    rows = exported(folder / "_overview/source-tasks-1.csv").set_index(["Method", "Experiment"])
    assert list(rows.loc["CSP", "By body parts"]) == ["similar", "dissimilar"]
    assert rows.loc[("CSP", "derived"), "Source task"] == "left_hand / right_hand (derived)"
    gain = accuracies(folder, "unlike").mean() - accuracies(folder, "derived").mean()
    assert gain != 0
    assert rows.loc[("CSP", "unlike"), "Difference"] == pytest.approx(gain, abs=1e-3)
    # Which holds only if both have the same calibration and scored trials.
    assert list(rows.loc[("Own-only", "unlike"), ["Better", "Worse"]]) == [0, 0]
    assert not Path(folder, "_overview/source-tasks-2.csv").exists()


def test_a_subject_that_one_experiment_lacks_is_left_out_of_both(folder):
    derived, unlike = (read_json(folder / name / "section.json") for name in ("derived", "unlike"))
    del unlike["subjects"][0]
    for scores in unlike["accuracies"].values():
        del scores[0]
    _, shown = source_tasks([derived, unlike])
    row = next(row for row in shown.rows if row[:2] == ["CSP", "derived"])
    assert row[4].value == pytest.approx(accuracies(folder, "derived").drop("01").mean(), abs=1e-3)


def test_tasks_are_set_side_by_side_subject_by_subject(folder):
    rows = exported(folder / "_overview/experiments-1-subjects.csv")
    found = rows.set_index(["Method", "Experiment"]).loc[("CSP", "other"), "02"]
    assert found == pytest.approx(accuracies(folder, "other")["02"].mean(), abs=1e-3)


def test_the_range_is_over_a_subjects_draws(folder):
    rows = exported(folder / "derived/tables/ranges.csv").set_index(["Method", "Subject"])
    expected = (
        accuracies(folder, "derived", "Own-only").groupby("target").agg(["mean", "min", "max"])
    )
    assert (expected["min"] < expected["max"]).any()
    assert rows.loc["Own-only"].to_numpy() == pytest.approx(expected.to_numpy(), abs=1e-3)


def test_the_overview_keeps_apart_two_recipes_of_one_name():
    def section(name, recipe):
        accuracies = {"CSP": [0.6], "Mine": [0.7]}
        common = {"setting": "", "dataset": "", "data": "", "sweep_winners": [], "classes": HANDS}
        common |= {"balanced": False, "source_task": None}
        recipes = {"CSP": "csp > lda", "Mine": recipe}
        return {**common, "name": name, "accuracies": accuracies, "recipes": recipes}

    _, table = overview([section("one", "mdm"), section("two", "align > mdm")])
    assert table.columns == ["Experiment", "CSP"]
