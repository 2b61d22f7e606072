import numpy as np
import pytest
from hypothesis import given
from pyriemann.geometry.mean import gmean
from scipy.signal import welch
from sklearn.covariance import ledoit_wolf, oas

from mitransfer.datasets.simulator import Design, simulate
from mitransfer.geometry.rank import with_full_rank
from mitransfer.preprocessing.covariances import estimate
from mitransfer.preprocessing.filters import band_pass
from support.running import HANDS, SMALL, percent, plan_of, prepared, run_jobs, study_of, table
from support.samples import raw, seeds, spd


@pytest.mark.parametrize("kind", ["butterworth", "fir"])
@pytest.mark.parametrize(("hertz", "gain"), [(2, 0), (8, 0.5), (18, 1), (30, 0.5), (60, 0)])
def test_filters_are_six_decibels_down_at_the_edges_and_shift_nothing(kind, hertz, gain):
    wave = np.sin(2 * np.pi * hertz * np.arange(5000) / 250)
    filtered = band_pass(wave + 1000, 250, [8, 30], kind, None)
    np.testing.assert_allclose(filtered[1000:-1000], gain * wave[1000:-1000], atol=0.01)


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


def test_simulated_imagery_weakens_the_rhythms_over_the_imagined_parts():
    classes = [*HANDS, "feet", "left_hand_feet", "rest"]
    recording = simulate(Design(classes, 40, ["C3", "C4", "Cz", "Fp1"], 128, 4, 2), 0, "01", "1")
    signal, cues = recording.get_data(), recording.annotations
    for band in ([8, 14], [17, 26]):
        filtered = band_pass(signal, 128, band, "butterworth", 5)
        trials = np.log(
            [filtered[:, round(t * 128) + 100 :][:, :380].var(axis=1) for t in cues.onset]
        )
        change = {
            c: trials[cues.description == c].mean(axis=0)
            - trials[cues.description == "rest"].mean(axis=0)
            for c in classes
        }
        assert change["left_hand"][1] < min(-0.1, change["left_hand"][0])
        assert change["right_hand"][0] < min(-0.1, change["right_hand"][1])
        assert change["feet"][2] < -0.1
        assert change["left_hand_feet"][[1, 2]].max() < -0.1
    hertz, power = welch(signal[0], 128, nperseg=256)
    assert power[hertz == 2] > 4 * power[hertz == 40]
    assert np.corrcoef(signal[3], signal[4])[0, 1] > 0.7 > np.corrcoef(signal[0], signal[4])[0, 1]


def test_the_simulation_tells_methods_and_subjects_apart():
    run_jobs(study_of({"simulated": {"subjects": 8}}, methods=["SCM", "RA"]))
    scores = table()
    assert percent(scores)["SCM"] + 5 < percent(scores)["RA"] < 90
    aligned = scores[scores.method == "RA"].set_index("target").accuracy
    assert aligned[["04", "08"]].mean() < 0.65 < 0.85 < aligned.max()
