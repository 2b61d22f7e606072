"""Sources on other electrodes, against MNE's interpolation of a signal."""

import mne
import numpy as np
import pytest

from mitransfer.errors import InputError
from mitransfer.evaluation.cross_dataset.interpolation import ORIGIN, interpolated, unplaced
from mitransfer.io.montage import MONTAGE
from mitransfer.preprocessing.covariances import estimate
from mitransfer.stages.task import Source

CAP = ("Fz", "FC3", "FC4", "C5", "C1", "Cz", "C2", "C6", "CP3", "CP4", "Pz")
MOTOR = ("C4", "Cz", "C3")


def source_on(channels):
    signal = np.random.default_rng(0).normal(0, 1e-5, (6, len(channels), 100))
    covariances = estimate(signal, "sample")
    rest = covariances.copy()
    rest[-1] = np.nan
    return Source(
        subject="1",
        channels=channels,
        covariances=covariances,
        rest=rest,
        signal=signal,
        labels=np.arange(6) % 2,
        references={"task_riemann": covariances[0]},
    )


def info(channels):
    return mne.create_info(list(channels), 100, "eeg").set_montage(MONTAGE)


@pytest.mark.parametrize(("old", "new"), [(CAP, MOTOR), (MOTOR, CAP)])
def test_signal_and_covariances_are_those_of_mnes_field_interpolation(old, new):
    source = source_on(old)
    epochs = mne.EpochsArray(source.signal, info(old))
    expected = epochs.interpolate_to(info(new).get_montage(), ORIGIN, "MNE").get_data(list(new))
    found = interpolated(source, new)
    assert (found.channels, found.references) == (new, {})
    np.testing.assert_allclose(found.signal, expected, atol=1e-15)
    covariances = estimate(expected, "sample")
    np.testing.assert_allclose(found.covariances, covariances, atol=1e-5 * covariances.max())
    np.testing.assert_allclose(found.rest[:-1], found.covariances[:-1])
    assert np.isnan(found.rest[-1]).all()


def test_covariances_can_be_inverted_when_the_source_has_fewer_channels():
    values = np.linalg.eigvalsh(interpolated(source_on(MOTOR), CAP).covariances)
    assert (values[:, 0] > 1e-8 * values[:, -1]).all()


def test_a_source_with_all_the_electrodes_is_taken_as_recorded():
    source = source_on(CAP)
    np.testing.assert_array_equal(
        interpolated(source, ("Pz", "Fz")).signal, source.signal[:, [10, 0]]
    )


def test_channels_without_a_position_are_named():
    assert unplaced(["c3..", "EEG 7", "Cz"]) == ["EEG 7"]
    with pytest.raises(InputError, match=r"EEG 7.*`ch_names`"):
        interpolated(source_on(("C3", "EEG 7")), MOTOR)
