"""Covariances against NumPy and scikit-learn, and from files to reference matrices."""

import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose
from pyriemann.geometry.mean import gmean
from sklearn.covariance import ledoit_wolf, oas

from mitransfer.geometry.rank import with_full_rank
from mitransfer.preprocessing.covariances import estimate
from mitransfer.preprocessing.filters import band_pass
from support.known_recordings import noise
from support.running import SMALL, plan_of, prepared, study_of
from support.samples import raw, seeds, spd


@pytest.mark.parametrize(
    ("estimator", "samples", "reference"),
    [
        ("sample", 5, lambda trial: np.cov(trial.T)),
        ("sample", 4, lambda trial: oas(trial)[0]),
        ("oas", 30, lambda trial: oas(trial)[0]),
        ("ledoit-wolf", 30, lambda trial: ledoit_wolf(trial)[0]),
    ],
)
def test_covariances_of_usable_dropped_and_flat_trials(estimator, samples, reference):
    trials = np.float32(1e-6 * noise(2, 4, samples) * [[1], [2], [3], [9]])
    trials[0] = np.nan
    found = estimate(trials, estimator)
    assert np.isnan(found[0]).all()
    assert_allclose(found[1], reference(trials[1].T.astype(float) * 1e6) * 1e-12, rtol=1e-9)
    assert not estimate(np.zeros((1, 2, 9)), "sample").any()


def test_eigenvalues_are_raised_to_a_share_of_each_trials_median_variance():
    mended, ranks = with_full_rank(np.array([np.diag(d) for d in ([0, 2.0, 9], [0, 0, 5.0])]))
    assert_allclose(mended, [np.diag([2e-6, 2, 9]), np.diag([5e-10, 5e-10, 5])])
    assert ranks.tolist() == [2, 1]
    averaged = np.eye(3) - 1 / 3
    assert_allclose(with_full_rank(averaged[None])[0][0] - averaged, np.full((3, 3), 2e-6 / 9))


@given(seeds)
def test_estimators_are_the_libraries(seed):
    epoch = np.random.default_rng(seed).normal(3, np.arange(1, 5)[:, None], size=(4, 50))
    expected = {
        "sample": np.cov(epoch),
        "oas": oas(epoch.T)[0],
        "ledoit-wolf": ledoit_wolf(epoch.T)[0],
    }
    for name, matrix in expected.items():
        np.testing.assert_allclose(estimate(epoch[None] * 1e-6, name)[0], matrix * 1e-12)


@given(seeds)
def test_only_deficient_matrices_are_regularised_and_relative_to_their_scale(seed):
    full = spd(seed, 4, samples=100) + np.eye(5)
    np.testing.assert_allclose(with_full_rank(full)[0], full)
    averaged = (np.eye(5) - 0.2) @ full @ (np.eye(5) - 0.2)
    mended, ranks = with_full_rank(averaged)
    assert ranks.tolist() == [4] * 4
    tiny = with_full_rank(averaged * 1e-12)[0]
    np.testing.assert_allclose(
        np.linalg.eigvalsh(tiny) * 1e12, np.linalg.eigvalsh(mended), rtol=1e-6
    )


def test_epochs_and_references_match_a_computation_by_hand():
    for subject in (1, 2):
        raw(subject).save(f"s{subject}_raw.fif", fmt="double")
    session = prepared(study_of({"files": "s{subject}_raw.fif"}, rest=[4.5, 5.5]))["1"].sessions[0]
    filtered = band_pass(raw(1).get_data("eeg"), 128, [8, 30], "butterworth", 5)
    cues = np.rint(raw(1).annotations.onset * 128).astype(int)
    assert session.labels.tolist() == raw(1).annotations.description.tolist()
    for period, found, (start, stop) in (
        ("task", session.covariances, (64, 448)),
        ("rest", session.rest, (576, 704)),
    ):
        expected = np.array([np.cov(filtered[:, cue + start : cue + stop]) for cue in cues])
        np.testing.assert_allclose(found, expected, atol=1e-5 * expected.max())
        for kind in ("euclid", "riemann", "logeuclid"):
            reference = session.references[f"{period}_{kind}"]
            np.testing.assert_allclose(
                reference, gmean(expected, metric=kind), atol=1e-5 * expected.max()
            )


def test_experiments_with_equal_settings_share_their_preparation():
    study = study_of(SMALL)
    main = study["experiments"]["main"]
    study["experiments"] |= {
        "same": {**main, "calibration": 4},
        "oas": {**main, "covariance": "oas"},
    }
    jobs = plan_of(study).jobs
    assert [len(jobs[rule]) for rule in ("simulate", "epochs", "covariances")] == [3, 3, 6]
