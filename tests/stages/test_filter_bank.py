"""FBCSP and EA-FBCSP against a plain script on SciPy and pyRiemann, and their parts."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pyriemann.geometry.base import invsqrtm
from scipy.linalg import eigh
from scipy.signal import butter, detrend, sosfiltfilt
from scipy.stats import entropy, gaussian_kde

from mitransfer import InputError
from mitransfer.evaluation.cohort import Cohort
from mitransfer.evaluation.protocol import Protocol
from mitransfer.methods.recipes import Recipe
from mitransfer.stages.align.align_bands import align_bands
from mitransfer.stages.features.filter_bank import (
    band_signal,
    covariances_of,
    even_bands,
    filter_bank,
    usable_bands,
)
from mitransfer.stages.features.informative_features import mutual_information
from mitransfer.stages.task import Task
from support.real_data import MOTOR, datasets
from support.running import HANDS, plan_of, run_jobs, study_of
from support.samples import method_of, source, spd, task_and_labels


def plain_bank(session, bands, aligned):
    """(bands, trials, channels, channels)."""
    bank, pad = [], round(session.sfreq)
    for band in bands:
        sections = butter(4, band, "bandpass", fs=session.sfreq, output="sos")
        padded = np.pad(detrend(session.signal.astype(float)), [(0, 0), (0, 0), (pad, pad)])
        signal = sosfiltfilt(sections, padded, padtype=None)[:, :, pad:-pad]
        if aligned:
            signal = invsqrtm(np.mean(signal @ signal.swapaxes(1, 2), axis=0)) @ signal
        bank.append(signal @ signal.swapaxes(1, 2))
    return np.array(bank)


def posterior(training, chosen, points):
    """Of the `chosen` trials' class, by naive Bayes."""
    joint = [
        side.mean()
        * np.prod(
            [gaussian_kde(x[side], "silverman")(p) for x, p in zip(training, points, strict=True)],
            axis=0,
        )
        for side in (chosen, ~chosen)
    ]
    return joint[0] / (joint[0] + joint[1])


def plain_against_rest(bank, chosen):
    """The bank has the source trials first."""
    count, features = len(chosen), []
    for trials in bank:
        one, rest = trials[:count][chosen].mean(axis=0), trials[:count][~chosen].mean(axis=0)
        filters = eigh(one, one + rest)[1][:, [0, -1, 1, -2]]
        variances = np.diagonal(filters.T @ trials @ filters, axis1=1, axis2=2).T
        features += list(np.log(variances / variances.sum(axis=0)))
    training, test = np.split(np.array(features), [count], axis=1)
    shares = [posterior([x], chosen, [x]) for x in training]
    best = np.argsort([entropy([p, 1 - p]).mean() for p in shares])[:4]
    kept = np.union1d(best, best ^ 1)
    return posterior(training[kept], chosen, test[kept])


@pytest.fixture(params=["three simulated classes", "PhysioNet"])
def task(request):
    if request.param != "PhysioNet":
        return task_and_labels(sources=2, classes=3, effect=0.75)[0]
    physionet = datasets(request.getfixturevalue("data"))["physionet"]
    study = study_of({**physionet, "subjects": [1, 7], "channels": MOTOR}, methods=["FBCSP"])
    cohort = Cohort(run_jobs(study, "check").experiments["main"].prepared, Protocol(HANDS))
    source, target = (cohort.sessions(name, signal=True)[0].source for name in cohort.usable)
    return Task(sources=(source,), target=target.unlabelled(), n_classes=2)


def test_both_methods_are_the_plain_scripts(task):
    bands = [(low, low + 4) for low in range(8, 28, 4)]
    for name, aligned in (("FBCSP", False), ("EA-FBCSP", True)):
        banks = [plain_bank(session, bands, aligned) for session in (*task.sources, task.target)]
        bank, classes = np.concatenate(banks, axis=1), range(task.n_classes)
        expected = np.column_stack([plain_against_rest(bank, task.labels == c) for c in classes])
        scores = method_of(name, low=8, high=28).predict(task).scores
        assert_allclose(scores, expected / expected.sum(axis=1, keepdims=True), atol=1e-3)


def test_each_band_is_aligned_on_its_own():
    aligned = align_bands(filter_bank(task_and_labels()[0], 8, 20, 4), "euclid")
    for session in (*aligned.sources, aligned.target):
        assert_allclose(session.bands.mean(axis=0), [np.eye(5)] * 3, atol=1e-10)


def test_the_bands_used_are_noted():
    chosen = method_of("FBCSP", low=20).predict(task_and_labels(classes=3)[0]).task.chosen
    assert chosen["bands"] == ["20-24", "24-28", "28-32"]
    assert len(chosen["features"]) == 3


def test_mutual_information_runs_from_none_to_the_classes_entropy():
    labels, noise = np.arange(2000) % 2, np.random.default_rng(0).normal(size=2000)
    assert mutual_information(noise, labels) == pytest.approx(0, abs=0.01)
    assert mutual_information(np.ones(2000), labels) == pytest.approx(0, abs=1e-9)
    assert mutual_information(noise + 20 * labels, labels) == pytest.approx(np.log(2))


def test_one_trial_of_each_class_is_enough_and_one_channel_is_not():
    task, labels = task_and_labels(calibration=2)
    recipe = ["calibration_only", "filter_bank", "band_csp", "informative_features", "parzen_bayes"]
    predicted = method_of(recipe).predict(task).labels
    assert list(predicted[task.calibration]) == list(labels[task.calibration])
    with pytest.raises(InputError, match="needs two channels"):
        method_of("FBCSP").predict(task.map(lambda domain: domain.keep_channels(np.array([0]))))


def test_sources_at_another_rate_keep_their_bands_in_hertz():
    task = task_and_labels()[0]
    slow = replace(task.sources[0], sfreq=32)
    banked = filter_bank(replace(task, sources=(slow, *task.sources[1:])), 4, 40, 4)
    assert banked.chosen["bands"] == ["4-8", "8-12", "12-16"]


def test_files_of_covariances_are_refused_before_any_job():
    for subject in (1, 2):
        np.savez(f"{subject}.npz", covariances=spd(subject, 8), labels=HANDS * 4)
    with pytest.raises(InputError, match="EA-FBCSP needs the signal"):
        plan_of(study_of({"files": "{subject}.npz"}, methods=["EA-FBCSP"]))


@pytest.mark.parametrize(
    ("recipe", "message"),
    [
        (["band_csp", "lda"], "Put `filter_bank` before it"),
        (["filter_bank", "align", "band_csp", "lda"], "turned the trials into bands"),
        (["filter_bank", "lda"], "before it: band_csp"),
    ],
)
def test_stages_on_bands_and_on_covariances_do_not_mix(recipe, message):
    with pytest.raises(InputError, match=message):
        Recipe.parse(recipe)


def filtered(signal, band, sfreq, order=4):
    return sosfiltfilt(butter(order, band, "bandpass", fs=sfreq, output="sos"), signal)


def test_bands_lie_side_by_side():
    assert even_bands(4, 18, 4) == [(4, 8), (8, 12), (12, 16)]
    with pytest.raises(InputError, match="no band of 4 Hz fits"):
        even_bands(8, 10, 4)


def test_short_trials_keep_the_power_that_filtering_before_the_cut_gives():
    whole = np.random.default_rng(0).normal(size=(24, 5, 1600))
    cut = whole[:, :, 700:860]
    wanted = np.log(np.mean(filtered(whole, (8, 12), 160)[:, :, 700:860] ** 2, axis=2))
    drifting = replace(source(0), signal=cut + 100 + np.arange(160), sfreq=160)
    ours = np.log(np.mean(band_signal(drifting, (8, 12)) ** 2, axis=2))
    mirrored = np.log(np.mean(filtered(cut, (8, 12), 160) ** 2, axis=2))
    assert np.abs(ours - wanted).mean() < min(0.15, np.abs(mirrored - wanted).mean())


def test_bands_beyond_the_nyquist_frequency_or_the_experiments_band_are_left_out():
    task, bank = task_and_labels()[0], even_bands(4, 40, 4)
    assert usable_bands(task, bank) == bank[:7]
    assert band_signal(task.target, (28, 32)).std() > 0.1
    with pytest.raises(InputError, match="nothing above 32 Hz"):
        usable_bands(task, bank[7:])
    narrow = filtered(np.random.default_rng(0).normal(size=(24, 5, 1600)), (13, 19), 160, 5)
    task = task.map(lambda domain: replace(domain, signal=narrow[:, :, 500:980], sfreq=160))
    kept = usable_bands(task, bank)
    assert {(12, 16), (16, 20)} <= set(kept) <= set(bank[1:5])


def test_an_average_reference_leaves_matrices_that_can_be_inverted():
    trials = source(0)
    averaged = replace(trials, signal=trials.signal - trials.signal.mean(axis=1, keepdims=True))
    assert np.linalg.cond(covariances_of(band_signal(averaged, (8, 12)))).max() < 1e8
