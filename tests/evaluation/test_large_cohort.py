"""A large cohort predicts from its caches and sufficient statistics as it would without them."""

import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from mitransfer.evaluation.large_cohort.sufficient_statistics import splits_from_statistics
from mitransfer.evaluation.protocol import Protocol
from mitransfer.evaluation.runs import predict_split, task_of
from mitransfer.methods.catalogue import catalogue, lookup
from mitransfer.methods.method import Method
from mitransfer.methods.precomputation import precomputation_of
from mitransfer.stages.classify.mdm import mdm
from mitransfer.stages.classify.svm import svm
from mitransfer.stages.select import source_ranking
from mitransfer.stages.select._source_svms import predicted_labels
from mitransfer.stages.task import Pooled, Source, Task
from mitransfer.workflow.jobs import large_cohort
from support.running import HANDS, due, plan_of, run_jobs, study_of, table

NAMES = ["C3", "Cz", "C4", "Fz", "Pz"]
SUBJECTS = [f"{number:02}" for number in range(1, 13)]
NARROW = {"name": "Auto", "dimensions": 3}
PRECOMPUTATIONS = {
    name: precomputation_of(entry.recipe)
    for name, entry in catalogue().items()
    if not (entry.same_as or entry.recipe.needs_rest)
}
POOLING = [name for name, parts in PRECOMPUTATIONS.items() if parts and parts.pooling.uses]


def record(name, seed, channels=NAMES, labels=None):
    """Simulated covariances of 16 trials, whose classes differ a little."""
    random = np.random.default_rng(seed)
    classes = random.permutation(16) % 2
    trials = random.normal(size=(16, len(channels), 30))
    trials[:, 0] *= 1 + 0.3 * classes[:, None]
    trials = (np.eye(len(channels)) + 0.2 * random.normal(size=(len(channels),) * 2)) @ trials
    np.savez(
        f"{name}.npz",
        covariances=trials @ trials.swapaxes(1, 2),
        labels=np.array(HANDS)[classes if labels is None else labels(classes)],
        ch_names=channels,
    )


@pytest.fixture
def cohort():
    for seed, subject in enumerate(SUBJECTS):
        record(f"sub-{subject}_a", seed)
    return {"files": "sub-{subject}_{session}.npz", "skip_bad_files": True}


def assert_same_as_without_caches(study, monkeypatch):
    assert run_jobs(study).jobs["total"]
    shared = [table(name) for name in ("predictions.csv.gz", "choices.csv.gz")]
    monkeypatch.setattr(large_cohort, "FEWEST_SUBJECTS", 1000)
    assert not run_jobs(study).jobs["total"]
    assert shared[0].equals(table("predictions.csv.gz"))
    assert shared[1].equals(table("choices.csv.gz"))


@pytest.mark.parametrize(
    "experiment",
    [
        {"methods": ["EA-CSP", "CSP-relative", "RA", "SCM", "Auto", NARROW, "CS1-RA", "CA-CORAL"]},
        {"methods": ["MSTJM-C3", "EA-SS-CSP", "Auto"], "calibration": 4, "repeats": 1},
        {"methods": ["EA-CSP", "RA", NARROW], "online": True},
        {"methods": ["EA-CSP", "RA", NARROW], "unlabelled": [6], "repeats": 1},
    ],
)
def test_predictions_are_the_same_with_a_second_session_a_bad_subject_and_odd_channels(
    cohort, experiment, monkeypatch
):
    record("sub-02_b", 20)
    record("sub-03_a", 21, channels=NAMES[:0:-1])
    record("sub-04_a", 22, labels=np.zeros_like)
    assert_same_as_without_caches(study_of(cohort, **experiment), monkeypatch)


@pytest.mark.parametrize("montage", ["common", "interpolate"])
def test_subjects_of_source_data_sets_count_and_are_cached(cohort, montage, monkeypatch):
    for seed, name in enumerate(SUBJECTS[:3]):
        record(f"lab-{name}", 30 + seed, channels=[*NAMES[:4], "CPz"])
    lab = {"files": "lab-{subject}.npz"}
    study = study_of(lab, methods=["EA-CSP", "RA"], source_datasets=["public"], montage=montage)
    study["datasets"]["public"] = cohort
    assert_same_as_without_caches(study, monkeypatch)


def test_a_targets_labels_reach_none_of_its_predictions_through_the_statistics(cohort):
    """Its calibration labels stay, so the draws are given by hand."""
    predicted = []
    for relabel in (None, lambda y: np.r_[y[:6], 1 - y[6:]], lambda y: np.r_[y[:6], y[:5:-1]]):
        record("sub-01_a", 0, labels=relabel)
        plan = run_jobs(study_of(cohort, methods=POOLING, calibration=4), "total")
        predicted.append(list(first_targets_predictions(plan)))
    assert len(predicted[0]) == len(POOLING) > 10
    assert predicted[0] == predicted[1] == predicted[2]


def first_targets_predictions(plan):
    for job in plan.jobs["predict"].values():
        if job.settings["target"] == "01":
            split, protocol = first_split(job), Protocol(HANDS)
            assert split.pooled
            method, known = Method.build(job.settings["method"]), split.target.numbers < 6
            labels = predict_split(method, split, np.flatnonzero(known), protocol).labels
            yield labels[np.argsort(split.target.numbers)].tolist()


def first_split(job):
    target, protocol = job.settings["target"], Protocol(**job.settings["protocol"])
    prepared = job.settings["prepared"][target]
    return splits_from_statistics(job.settings["total"], target, prepared, protocol)[0]


def test_a_close_call_is_not_left_to_the_error_of_the_statistics(cohort):
    plan = run_jobs(study_of(cohort, methods=["SCM"]), "total")
    split = first_split(next(iter(plan.jobs["predict"].values())))
    task = task_of(split, np.empty(0, dtype=int), Protocol(HANDS))
    exact = mdm(replace(task, pooled=None)).labels
    swapped = split.pooled.values["means"][::-1]

    def with_errors(size):
        values = {"means": swapped, "errors": np.full(2, size)}
        return mdm(replace(task, pooled=Pooled(task.sources, values))).labels

    assert np.array_equal(with_errors(0), 1 - exact)
    assert np.array_equal(with_errors(1), exact)


def test_the_statistics_are_not_used_for_other_sources(cohort):
    plan = run_jobs(study_of(cohort, methods=["SCM"]), "total")
    split = first_split(next(iter(plan.jobs["predict"].values())))
    task = task_of(split, np.empty(0, dtype=int), Protocol(HANDS))
    assert task.still_pooled
    assert not task.only(SUBJECTS[1:5]).still_pooled


def test_methods_and_calibrations_share_what_they_can(cohort):
    plan = run_jobs(study_of(cohort, methods=["EA-CSP", "CSP-LDA", "RA", "RA-TS"]))
    assert len(plan.jobs["contribution"]) == 3 * len(SUBJECTS)
    titles = due(study_of(cohort, methods=["EA-CSP", "RA"], calibration=2))
    assert not [title for title in titles if "as a source" in title or "total" in title]


def test_a_deleted_cache_is_made_again_only_when_it_is_needed(cohort):
    run_jobs(study_of(cohort))
    shutil.rmtree(Path("results/_cache/contributions"))
    assert not [title for title in due(study_of(cohort)) if "as a source" in title]
    titles = due(plan_of(study_of(cohort, calibration=2)))
    assert len([title for title in titles if "as a source" in title]) == len(SUBJECTS)


def test_what_depends_on_the_sources_is_left_to_each_target():
    assert (
        str(precomputation_of(lookup("MEKT-R").recipe).per_session)
        == "align(mean=riemann) > tangent"
    )
    assert precomputation_of(lookup("CS2-RA").recipe) is None
    assert precomputation_of(lookup("Own-only").recipe) is None
    assert precomputation_of(lookup("PSD-SVM").recipe) is None


@pytest.mark.parametrize("n_classes", [2, 3, 4])
def test_the_sources_svms_predict_as_scikit_learns_and_leave_out_the_target(n_classes):
    random = np.random.default_rng(n_classes)

    def session(subject, trials):
        return Source(
            subject=subject,
            channels=(),
            covariances=np.empty((trials, 0, 0)),
            features=random.normal(size=(trials, 6)),
            labels=np.arange(trials) % n_classes,
        )

    left_out, *kept = session("a", 20), session("b", 20), session("b", 12)
    values = source_ranking.sufficient_statistics([left_out, *kept], n_classes)
    (weights,) = source_ranking.statistics_without(values, [left_out], n_classes)["weights"]
    task = Task(sources=tuple(kept), target=session("a", 500).unlabelled(), n_classes=n_classes)
    assert np.array_equal(predicted_labels(weights, task.target.x, n_classes), svm(task).labels)
