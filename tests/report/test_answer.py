"""The first screen's statements, on predictions whose right answer is known."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn.metrics import balanced_accuracy_score

from mitransfer.report.data import statistics
from mitransfer.report.data.results import Results
from mitransfer.report.data.statistics import (
    against_best_over_trials,
    at_chance,
    chance_levels,
    distinct_trials,
    expected_score,
    not_significantly_worse,
)
from mitransfer.report.tables.ranking import ranking_table
from mitransfer.report.text.answer import answer, summary
from mitransfer.storage import write_json
from support.reports import section
from support.running import HANDS, plan_of, study_of

METHODS = ["CSP", "EA-CSP", "RA"]
EQUAL, UNEQUAL = np.tile([0, 1], 50), np.tile([0, 0, 0, 0, 1], 20)


@pytest.fixture(autouse=True)
def _without_savings(monkeypatch):
    monkeypatch.setattr("mitransfer.report.text.answer.saved_sentence", lambda *_: "")


def right_on(count, labels=EQUAL):
    return np.where(np.arange(len(labels)) < count, labels, 1 - labels)


def results_of(subjects, labels=EQUAL, repeats=1):
    """`subjects` has the predictions of each of METHODS for each subject."""
    plan = plan_of(study_of({"simulated": {"subjects": 2}}, methods=METHODS))
    about = next(iter(plan.jobs["figures"].values())).settings["about"]
    trials, scores = [], []
    for target, by_method in enumerate(subjects, start=1):
        for method, predicted in zip(METHODS, by_method, strict=True):
            for repeat in range(repeats):
                key = {"target": target, "session": 1, "method": method, "params": "{}"}
                key |= {"selection": "none", "calibration": 0, "repeat": repeat}
                named = {"label": np.take(HANDS, labels), "predicted": np.take(HANDS, predicted)}
                trials.append(pd.DataFrame({**key, "trial": range(len(labels)), **named}))
                balanced = balanced_accuracy_score(labels, predicted)
                plain = np.mean(labels == predicted)
                scores.append({**key, "accuracy": plain, "balanced_accuracy": balanced, "kappa": 0})
    pd.concat(trials).to_csv("predictions.csv.gz", index=False)
    for name in ("scores.csv", "controls.csv", "choices.csv.gz", "timings.csv"):
        pd.DataFrame(scores).to_csv(name, index=False)
    used = {str(target + 1): {"used": True} for target in range(len(subjects))}
    write_json(Path("checks.json"), {"subjects": used, "prepared": {}})
    return Results(Path("scores.csv"), Path("checks.json"), [], about)


def scoring(*subjects, **options):
    return results_of([list(map(right_on, counts)) for counts in subjects], **options)


def text_of(results):
    found = answer(results)
    return " ".join([found["headline"], *found["lines"]])


def test_a_lead_is_claimed_only_where_the_corrected_test_gives_it():
    results = scoring(*[(60, 80, 79 + 2 * (subject % 3 == 0)) for subject in range(9)])
    assert not_significantly_worse(results) == ["RA"]
    assert text_of(results).startswith("Use EA-CSP: 80.0 % accuracy")
    assert "not significantly better than RA, but it is better than 1 other" in text_of(results)


def test_few_subjects_prove_no_lead_and_no_interval_passes_100():
    results = scoring((50, 100, 60), (51, 100, 59), (50, 70, 61))
    text = text_of(results)
    assert "3 subjects are too few for a corrected test" in text
    assert "is significantly better" not in text and "but it is better" not in text
    assert statistics.accuracies(results)["EA-CSP"].interval[1] > 1
    assert "to 100.0)" in text


def test_the_accuracy_to_expect_is_below_that_of_a_lucky_winner():
    results = scoring((100, 70, 50), (60, 70, 50), (60, 70, 50))
    assert results.unbiased.columns[0] == "CSP"
    assert expected_score(results) == pytest.approx((0.7 + 0.6 + 0.6) / 3)


def test_chance_allows_for_picking_the_best_method():
    results = scoring((90, 50, 50), (59, 50, 50), (50, 50, 70))
    assert results.unbiased.loc["2", "CSP"] > chance_levels(results).loc["2", "threshold"]
    assert at_chance(results) == ["2"]
    assert "No method beats chance for subject 2 (" in text_of(results)


def test_no_method_is_recommended_if_all_guess():
    text = text_of(scoring((55, 50, 45), (48, 52, 50), (50, 47, 53)))
    assert text.startswith("No method is shown to beat chance") and "Use" not in text


def test_a_winner_at_chance_is_not_recommended_for_what_another_method_does():
    text = text_of(scoring((58, 80, 45), (48, 30, 50), (58, 40, 53)))
    assert text.startswith("The best method is not shown to beat chance. The highest is CSP")


def test_always_naming_the_common_class_does_not_win():
    results = results_of([[0 * UNEQUAL, right_on(75, UNEQUAL), 1 - 0 * UNEQUAL]] * 2, UNEQUAL)
    ranking = ranking_table(results)
    first = dict(zip(ranking.columns, ranking.rows[0], strict=True))
    assert (first["Method"], first["Balanced (%)"].text) == ("EA-CSP", "75.0")
    assert "ranked by balanced accuracy" in text_of(results)
    assert set(chance_levels(results)["chance"]) == {0.5}
    assert distinct_trials(results).earned.sum(axis=1) == pytest.approx([0.5, 0.75, 0.5])


def test_one_subject_has_intervals_over_trials_which_repeats_do_not_narrow():
    once = scoring((55, 80, 78))
    tests = against_best_over_trials(once)
    again = scoring((55, 80, 78), repeats=5)
    interval = statistics.accuracies(again)["EA-CSP"].interval
    assert interval == pytest.approx(stats.binomtest(80, 100).proportion_ci())
    assert against_best_over_trials(again) == pytest.approx(tests)
    assert not_significantly_worse(again) == ["RA"]
    assert "for this subject only" in text_of(again)


def test_the_summary_of_many_experiments_stays_short():
    text = summary([section(f"e{number}") for number in range(40)], Path("report.html"), "Title")
    assert len(text.splitlines()) <= 35
    assert "28 more experiments" in text
