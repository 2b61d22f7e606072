"""The files of printed values."""

from pathlib import Path

import pytest

from mitransfer.report.figures.printed import printed_tables
from mitransfer.workflow.jobs import report
from support.running import SMALL, plan_of, save, study_of

TABLE = {"paper": "li2022", "table": "Table 2"}


def test_the_files_are_merged_table_by_table():
    save([{**TABLE, "accuracies": {"A": 1}}], "printed.yaml")
    other = {**TABLE, "table": "Table 4", "accuracies": {"A": 3}}
    save([{**TABLE, "accuracies": {"B": 2}}, other], "printed-more.yaml")
    assert printed_tables(Path()) == [{**TABLE, "accuracies": {"A": 1, "B": 2}}, other]


def test_a_value_may_not_be_given_twice():
    for value, name in enumerate(("printed.yaml", "printed-more.yaml")):
        save([{**TABLE, "accuracies": {"A": value}}], name)
    with pytest.raises(ValueError, match="li2022, Table 2 already has A"):
        printed_tables(Path())


def test_a_further_file_makes_the_figures_due(monkeypatch):
    def digest():
        return plan_of(study_of(SMALL)).jobs["figures"]["main"].code.digest

    monkeypatch.setattr(report, "_REPORT", Path.cwd())
    save([], "printed.yaml")
    before = digest()
    save([], "printed-more.yaml")
    assert digest() != before
