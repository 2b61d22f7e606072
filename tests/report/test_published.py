"""Published accuracies, and the experiments beside which they are shown."""

import json
from pathlib import Path

import pytest

from mitransfer.report.figures.published import published_against_measured, published_tables
from mitransfer.workflow.jobs import report
from mitransfer.workflow.plan import Plan
from support.reports import first_results
from support.running import ROOT, SMALL, plan_of, run_jobs, save, study_of


def test_no_table_is_given_twice():
    keys = [json.dumps({**each, "accuracies": None}, sort_keys=True) for each in published_tables()]
    assert len(set(keys)) == len(keys) > 1


def test_an_edit_to_the_file_makes_the_figures_due(monkeypatch):
    def digest():
        return plan_of(study_of(SMALL)).jobs["figures"]["main"].code.digest

    monkeypatch.setattr(report, "_REPORT", Path.cwd())
    Path("data").mkdir()
    save([], "data/published.yaml")
    before = digest()
    save([{"paper": "li2022"}], "data/published.yaml")
    assert digest() != before


def test_published_values_are_shown_only_for_the_papers_data_and_protocol():
    plan = run_jobs(study_of({"simulated": {"trials": 6, "channels": 3}}, methods=["MEKT-R"]))
    as_2a = {"published": "BNCI2014_001", "dataset": {"sessions": ["0train"], "channels": None}}
    _, shown = published_against_measured(first_results(plan, **as_2a))
    assert [cell if isinstance(cell, str) else cell.text for cell in shown.rows[0][:3]] == [
        "MEKT-R",
        "wei2023, Table II",
        "76.3",
    ]
    assert not list(published_against_measured(first_results(plan)))
    other_window = {**first_results(plan).settings, "window": [0, 4]}
    assert not list(published_against_measured(first_results(plan, **as_2a, settings=other_window)))


@pytest.mark.parametrize("published", published_tables(), ids=lambda t: f"{t['paper']}-{t['data']}")
def test_each_published_value_belongs_to_a_method_of_its_papers_study(published):
    plan = Plan.load([ROOT / "studies" / f"{published['paper']}.yaml"])
    titles = {
        variant.title
        for jobs in plan.experiments.values()
        if published["data"] in (jobs.preparation.inventory.name, "private")
        and published["settings"].items() <= json.loads(jobs.experiment.model_dump_json()).items()
        for variant in jobs.variants
    }
    assert set(published["accuracies"]) <= titles
