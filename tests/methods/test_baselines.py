"""Which method each one is compared with, and what is said to set them apart."""

from pathlib import Path

import pytest
import yaml

from mitransfer.methods.catalogue import catalogue
from mitransfer.methods.declarations import stages
from mitransfer.report.data.series import Series
from mitransfer.study.variants import expand_methods
from mitransfer.workflow.jobs.descriptions import describe_methods


def baseline_of_first(*methods):
    return Series.described_by(describe_methods(expand_methods(methods, Path()))[0]).baseline


def mine(*recipe, baseline="CSP", **settings):
    return {"name": "Mine", "recipe": list(recipe), "baseline": baseline, **settings}


@pytest.mark.parametrize(
    ("method", "to_run"),
    [
        ({"name": "EA-CSP", "pairs": 1}, "{name: CSP, pairs: 1}"),
        ({"name": "EA-CSP", "pairs": 3, "mean": "riemann"}, "CSP"),
        ({"name": "CSP-MA", "pairs": 2}, "{name: CSP-relative, pairs: 2}"),
        ({"name": "CS2-RA-TS", "n_channels": 4, "k": 3}, "{name: CS2, n_channels: 4}"),
        ({"name": "CS1-RA", "channels": ["C3", "C4"]}, '{name: CS1, channels: ["C3", "C4"]}'),
        ({"name": "MSTJM", "C": 10, "k": 5}, "{name: Calibration-SVM, C: 10}"),
        ({"name": "Transfer-CSP", "pairs": 1}, "{name: CSP-SVM, pairs: 1}"),
        ("MEKT-R", "CSP"),
        (mine("align", {"csp": {"pairs": 1}}, "lda"), "{name: CSP, pairs: 1}"),
        (mine("align", "csp", "lda", shrinkage=True), "{name: CSP, shrinkage: true}"),
        (mine({"csp": {"pairs": 1}}, "lda"), "CSP"),
        (
            mine("align", "csp", "lda", baseline="EA-CSP", mean="riemann", pairs=1),
            "{name: EA-CSP, pairs: 1}",
        ),
    ],
)
def test_the_baseline_asked_for_has_the_shared_settings_and_is_then_found(method, to_run):
    missing = baseline_of_first(method)
    assert (missing.to_run, missing.method) == (to_run, None)
    assert baseline_of_first(method, yaml.safe_load(to_run)).method


def test_other_settings_do_not_serve_but_another_name_does():
    method = {"name": "EA-CSP", "pairs": 1}
    assert baseline_of_first(method, "CSP").method is None
    assert baseline_of_first("EA-CSP", {"name": "CSP", "pairs": 1}).method is None
    alias = {"name": "CSP-LDA", "pairs": [1, 2]}
    assert baseline_of_first(method, "CSP", alias).method == ["CSP-LDA", '{"pairs": 1}']


def test_which_of_the_catalogue_differ_from_their_baselines_in_more_than_transfer():
    assert "transfer" in stages()["align"].traits and "transfer" not in stages()["csp"].traits
    compared = [name for name, entry in catalogue().items() if entry.baseline]
    mixed = {name for name in compared if not baseline_of_first(name).transfer_alone}
    on_tangents = {name for name in compared if name.startswith(("EARK", "MEKT", "CA-"))}
    others = {"Auto", "Auto-1", "CS1", "CS2", "MFAR", "METL", "Transfer-CSP"}
    assert mixed >= others | on_tangents - {"CA-CSP-LDA"}
    assert not [name for name in mixed - others if "mdm" in str(catalogue()[name].recipe)]
    assert not mixed & {"EA-CSP", "REA-SS-CSP", "CSP-MA-CMA", "MSTJM", "Pooled-SVM", "S-STM-proto"}


@pytest.mark.parametrize(
    ("method", "alone", "difference"),
    [
        ("CS1-RA", True, "adds align(mean=riemann)"),
        ("CS1", False, "adds listed_channels"),
        (mine("align", "csp", "add_calibration", "lda"), False, "adds align and add_calibration"),
        (mine("align", "csp", "svm"), False, "has align and svm in place of lda"),
        (mine("csp", "lda", baseline="EA-CSP"), False, "lacks align"),
        (
            mine("hybrid_align", "csp", "lda", baseline="EA-CSP"),
            False,
            "has hybrid_align in place of align",
        ),
    ],
)
def test_what_differs_is_named(method, alone, difference):
    baseline = baseline_of_first(method)
    assert (baseline.transfer_alone, baseline.difference) == (alone, difference)
