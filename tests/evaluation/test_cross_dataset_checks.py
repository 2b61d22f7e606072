"""What the check refuses of a source data set, and what it warns of."""

from pathlib import Path

import numpy as np
import pytest

from mitransfer.errors import InputError
from support.cross_dataset import (
    CAP,
    LAB,
    checked,
    cross_dataset_study,
    record,
    record_all,
    splits,
    warnings,
)
from support.running import run_jobs, table


@pytest.fixture(autouse=True)
def files():
    record_all()


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"cap": {"channels": ["Pz", "P3"]}}, "no channel in common.*`montage: interpolate`"),
        ({"cap": {"events": None}, "classes": ["left_hand", "feet"]}, "no trials of feet"),
        ({"lab": {"ch_names": list("wxyz")}, "montage": "interpolate"}, "needs positions"),
        ({"cap": {"ch_names": list("uvwxyz")}, "montage": "interpolate"}, "needs positions"),
        ({"cap": {"files": "lab-{subject}.npz", "events": None}}, "same recording"),
        (
            {"cap": {"files": "lab-{subject}.npz", "events": None, "window": [1, 2]}},
            r"lab-1.npz \(subject 1\) and lab-1.npz \(subject cap/1\) are the same recording",
        ),
    ],
)
def test_refused_by_the_check(keys, message):
    with pytest.raises(InputError, match=message):
        checked(cross_dataset_study(**keys))


def test_a_copy_in_another_unit_and_nameless_channels_are_refused():
    arrays = dict(np.load("lab-1.npz"))
    np.savez("cap-3.npz", **arrays | {"epochs": 1e6 * arrays["epochs"]})
    with pytest.raises(InputError, match=r"cap/3\) are the same recording"):
        checked(cross_dataset_study())
    Path("cap-3.npz").unlink()
    del arrays["ch_names"]
    np.savez("lab-1.npz", **arrays)
    with pytest.raises(InputError, match=r"subject 1 do not name their channels.*`ch_names`"):
        checked(cross_dataset_study())


def test_odd_sources_are_named():
    record("cap-3.npz", CAP, classes=["left_hand", "feet"])
    record("cap-4.npz", CAP, classes=["tongue", "both"])
    record("cap-5.npz", ["C3", "C4", "Cz", "Pz"])
    found = "\n".join(warnings(cross_dataset_study()))
    assert "subject cap/3 (cap-3.npz): left out, has no trials of RIGHT_HAND" in found
    assert "cap-4.npz: left out, has no events" in found
    assert "subject cap/5: lacks Fz, which all subjects therefore lose" in found
    record("cap-5.npz", ["C3", "O1", "O2", "Pz"])
    with pytest.raises(InputError, match="subject cap/5 would cut the common channels to 1"):
        checked(cross_dataset_study())


def test_a_broken_source_stops_the_run_unless_bad_files_are_skipped():
    Path("cap-3.npz").write_text("no archive")
    with pytest.raises(InputError, match=r"(?s)cap-3.npz \(of cap\).*skip_bad_files"):
        checked(cross_dataset_study())
    (warning,) = warnings(cross_dataset_study(cap={"skip_bad_files": True}))
    assert warning.startswith("cap-3.npz: left out")


def test_a_source_data_set_without_the_classes_is_refused():
    for subject in "12":
        record(f"cap-{subject}.npz", CAP, classes=["left_hand", "feet"])
    with pytest.raises(InputError, match=r"cap has no subject with.*subject cap/1.*no trials of"):
        checked(cross_dataset_study())


def test_a_source_channel_without_a_position_is_left_out_of_interpolation():
    for subject in "12":
        record(f"cap-{subject}.npz", ["C3", "C4", "Pz", "P3", "X9"])
    study = cross_dataset_study(
        cap={"channels": ["C3", "C4", "Pz", "P3", "X9"]}, montage="interpolate"
    )
    assert warnings(study)[-1].endswith("cap: channels without a known position are not used: X9.")
    (split,) = splits(checked(study))
    assert {source.channels for source in split.sources} == {tuple(LAB)}


def test_covariances_in_another_unit_mix_with_signals_and_get_one_warning():
    for subject in "12":
        arrays = dict(np.load(f"cap-{subject}.npz"))
        signal = 1e6 * arrays.pop("epochs")[..., :100]
        np.savez(f"cap-{subject}.npz", **arrays, covariances=signal @ signal.swapaxes(1, 2) / 100)
    (warning,) = warnings(cross_dataset_study())
    assert warning.startswith("source data set cap: its signal is")
    run_jobs(cross_dataset_study())
    assert table().accuracy.min() > 0.9


def test_two_channels_in_common_are_enough_and_one_is_not():
    (split,) = splits(checked(cross_dataset_study(cap={"channels": ["C3", "C4", "Pz"]})))
    assert {source.channels for source in split.sources} == {("C3", "C4")}
    with pytest.raises(InputError, match="cap has only C3 in common"):
        checked(cross_dataset_study(cap={"channels": ["C3", "Pz"]}))


def test_a_target_with_fewer_channels_than_the_others_is_named():
    record("lab-2.npz", LAB[:3])
    (warning,) = (text for text in warnings(cross_dataset_study()) if "is predicted on" in text)
    assert warning.startswith("subject 2: is predicted on 3 of the 4 channels")


def test_ten_copies_are_named_and_the_rest_counted():
    for subject in range(3, 13):
        record(f"lab-{subject}.npz", LAB)
    with pytest.raises(InputError, match="- 2 more pairs of files are copies") as raised:
        checked(cross_dataset_study(cap={"files": "lab-{subject}.npz", "events": None}))
    assert str(raised.value).count("are the same recording") == 10


def test_a_copy_within_a_source_data_set_counts_twice_and_is_named():
    Path("cap-3.npz").write_bytes(Path("cap-2.npz").read_bytes())
    (warning,) = warnings(cross_dataset_study())
    assert warning.startswith("subject cap/3: cap-2.npz (subject cap/2) and cap-3.npz")
    assert warning.endswith("counts twice as a source.")


def test_copies_are_sought_between_every_two_data_sets():
    record("far-1.npz", CAP)
    study = cross_dataset_study(source_datasets=["cap", "far"])
    study["datasets"]["far"] = {"files": "far-{subject}.npz", "tmin": 0}
    Path("far-2.npz").write_bytes(Path("lab-1.npz").read_bytes())
    Path("cap-3.npz").write_bytes(Path("far-1.npz").read_bytes())
    with pytest.raises(InputError) as raised:
        checked(study)
    assert "far/2) are the same recording, so a target would be among" in str(raised.value)
    assert "far/1) are the same recording, so it would count twice" in str(raised.value)
