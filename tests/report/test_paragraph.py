"""The methods paragraph and captions, against what was computed, on small simulated studies."""

from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from mitransfer.methods import scorers
from mitransfer.report.data import statistics
from mitransfer.report.data.statistics import chance_levels
from mitransfer.report.figures import curves, differences
from mitransfer.report.tables.comparisons import baseline_table
from mitransfer.report.tables.ranking import ranking_table
from mitransfer.report.text.answer import result_paragraph
from mitransfer.report.text.paragraph import MOST_HELD_OUT, methods_paragraph
from support.reports import first_results, says
from support.running import HANDS, run_jobs, study_of


def results_of(dataset=None, /, **experiment):
    if not dataset or "files" not in dataset:
        dataset = {"simulated": {"subjects": 3, "trials": 10, "channels": 4, **(dataset or {})}}
    return first_results(run_jobs(study_of(dataset, **experiment)))


def save_trials(subject, kind, labels, samples=64, copies=0):
    trials = np.random.default_rng(subject).normal(0, 1e-5, (len(labels), 6, samples))
    trials[1 : 1 + copies] = trials[0]
    arrays = {"epochs": trials, "sfreq": 128}
    if kind == "covariances":
        arrays = {"covariances": trials @ trials.swapaxes(1, 2) / samples}
    np.savez(f"s{subject}.npz", labels=labels, ch_names=list("ABCDEF"), **arrays)


FILES = {"files": "s{subject}.npz", "tmin": 0}
BY_CLASS = np.repeat(HANDS, 10)


def test_gains_are_over_the_baseline_with_the_same_settings():
    methods = [{"name": "EA-CSP", "pairs": [1, 2]}, {"name": "CSP", "pairs": 1}, "CSP", "Auto"]
    results = results_of(methods=methods)
    table, omission = baseline_table(results)
    assert {(row[0].rstrip(" †"), row[1], row[-2]) for row in table.rows} == {
        ("EA-CSP (pairs=1)", "CSP (pairs=1)", "yes"),
        ("Auto", "CSP", "no"),
    }
    says(omission.caption, "also run {name: CSP, pairs: 2} for EA-CSP (pairs=2).")
    paired = results.unbiased["Auto"], results.unbiased["CSP"]
    found = statistics.against_baselines(results)["Auto", "CSP"].difference.interval
    assert found == pytest.approx(stats.ttest_rel(*paired).confidence_interval())
    (plot,) = differences.from_baselines(results)
    says(plot.title + plot.caption, "Student's t", "* marks", never=["from transfer", "lowered"])
    says(
        methods_paragraph(results),
        "EA-CSP (pairs = 1 or 2) and CSP (pairs = 1 or its default) (after Li et al., 2021)",
        "selected on those same scores",
        "Student's t",
        never=["bootstrap", "averaged over", "test labels"],
    )


@pytest.mark.parametrize(
    ("method", "said", "unsaid"),
    [("EA-CSP", "transfer lowered", "not the effect"), ("Auto", "not the effect", "lowered")],
)
def test_the_result_credits_transfer_only_where_nothing_else_differs(method, said, unsaid):
    results = results_of(methods=[method, "CSP"])
    assert results.unbiased.columns[0] == method
    says(result_paragraph(results), "CSP, its baseline", said, never=[unsaid])


def test_selection_and_calibration_are_described_for_each_size():
    results = results_of(
        {"sessions": 2},
        methods=["REA-CSP", "MSTJM-C1"],
        calibration=[0, 4],
        calibration_folds=2,
        repeats=1,
        oracle=True,
    )
    says(
        methods_paragraph(results),
        "(4 in all) were drawn at random per class from each target session, once, with 2 disjoint",
        "also scored with none",
        "comparisons are for 4 calibration trials",
        "Only MSTJM-C1 could be trained on the calibration trials",
        "REA-CSP selected hyperparameters or sources by accuracy on the calibration trials",
        "Without calibration trials, REA-CSP selected hyperparameters on the sources, leaving "
        "out each",
        "REA-CSP selected hyperparameters or sources on the test labels",
        "averaged over calibration draws, then sessions",
        "leave-one-subject-out",
    )
    assert set(chance_levels(results)["trials"]) == {32}
    assert MOST_HELD_OUT == scorers.MOST_HELD_OUT


def test_selecting_subjects_on_test_labels_is_set_against_a_lambda_chosen_likewise():
    results = results_of(methods=["REA-CSP", "REA-SS-CSP"], oracle=True)
    (plot,) = differences.selection_effect(results)
    plain, _ = plot.figure.axes[0].lines
    assert plain.get_ydata() == pytest.approx(100 * results.leaked["REA-CSP"].to_numpy())
    says(methods_paragraph(results), "no unbiased rows of REA-SS-CSP")


def test_folds_of_one_subject():
    results = results_of(
        {"subjects": 1}, transfer="sessions", split="kfold", folds=4, unlabelled=[8], repeats=1
    )
    says(
        methods_paragraph(results),
        "4 stratified folds",
        "the whole session",
        "scored in its own fold",
        "intervals over trials",
        never=["Holm", "Student"],
    )
    says(ranking_table(results).caption, "need 3 subjects", never=["Student", "test labels"])
    assert results.setting.startswith("4-fold cross-validation within sessions")
    assert chance_levels(results).loc[results.subjects[0]].tolist() == [20, 0.5, 0.7]


def test_named_source_sessions_and_a_filter_that_looks_ahead():
    results = results_of(
        {"subjects": 1, "sessions": ["a", "b", "c"]},
        transfer="sessions",
        source_sessions=["a", "b"],
        online=True,
    )
    text = methods_paragraph(results)
    says(text, "sessions a and b served", "only the current trial and earlier", "was not causal")
    says(text, never=["random order"])


def test_a_class_on_both_sides_is_scored_on_half_its_trials():
    results = results_of(
        {"subjects": 1, "classes": [*HANDS, "feet"], "trials": 12},
        transfer="tasks",
        source_classes=["left_hand", "feet"],
    )
    says(methods_paragraph(results), "feet standing for right_hand", "left_hand went alternately")
    (levels,) = chance_levels(results).itertuples()
    assert (levels.trials, levels.chance) == (18, 0.5)
    assert results.metric == "balanced_accuracy"


def test_shuffled_trials_have_no_time():
    save_trials(1, "covariances", BY_CLASS)
    results = results_of(FILES, transfer="sessions", split="time", online=True)
    text = methods_paragraph(results)
    says(text, "given as covariance matrices", "a random order", never=["band-passed", "causal"])
    says(result_paragraph(results), "online (in a random order")
    for block in curves.online(results):
        says(block.title + block.caption, "a random order", never=["over time"])


@pytest.mark.parametrize("copies", [0, 1])
def test_the_trials_that_reject_drops_are_mentioned_once(copies):
    for subject in (1, 2):
        save_trials(subject, "epochs", BY_CLASS, copies=copies)
    arrays = dict(np.load("s1.npz"))
    arrays["epochs"][5] *= 10
    np.savez("s1.npz", **arrays)
    results = results_of(FILES, window=[0, 0.5], band=None, reject=150)
    assert any("peak to peak" in note["text"] for note in results.all_checks["1"]["notes"])
    text = methods_paragraph(results)
    assert text.count("peak to peak") == 1
    assert ("Unusable trials were dropped" in text) == bool(copies)


def test_mixed_files_a_skipped_subject_and_the_fallback_to_shrinkage():
    save_trials(1, "covariances", BY_CLASS)
    save_trials(2, "epochs", BY_CLASS, copies=2)
    Path("s3.npz").write_bytes(b"broken")
    results = results_of({**FILES, "skip_bad_files": True}, window=[0, 0.04], band=None)
    says(
        methods_paragraph(results),
        "(2 subjects)",
        "excluded 1 more subject (3)",
        "Some files held covariance matrices",
        "The EEG of the other files was cut from 0 to 0.04 s",
        "by the oracle approximating shrinkage (OAS) estimate",
        "Unusable trials were dropped (a copy of an earlier trial)",
        "the other as source",
    )
