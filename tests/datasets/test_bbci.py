"""Simulated files in the competitions' layout, placed by hand or served on the loopback address."""

from pathlib import Path

import numpy as np
import pytest

from mitransfer import InputError
from support.published_files import berlin_1, berlin_iva, mat_bytes, zipped
from support.running import prepared, study_of
from support.server import loopback_only, no_pauses, serving  # noqa: F401

SET_1 = {
    "BCICIV_calib_ds1a.mat": berlin_1(1, ["left", "foot"]),
    "BCICIV_calib_ds1b.mat": berlin_1(2, ["left", "right"]),
    "BCICIV_calib_ds1c.mat": berlin_1(3, ["left", "right"]),
}
IVA, TRUTH = berlin_iva(4)
IVA_FILES = {
    "data_set_IVa_aa_mat.zip": zipped({"100Hz/data_set_IVa_aa.mat": IVA}),
    "true_labels_aa.mat": TRUTH,
}
FIRST_SECOND = {"window": [0, 1], "band": None}


def iva_study(mirror):
    dataset = {"bbci": "iii-iva", "subjects": "aa", "mirror": mirror}
    return study_of(
        dataset, classes=["right_hand", "feet"], transfer="sessions", split="time", **FIRST_SECOND
    )


def loud_microvolts(session, first_class):
    loud = (session.labels != first_class).astype(int)
    return 1e6 * np.sqrt(session.covariances[np.arange(len(loud)), loud, loud])


def test_data_set_1_is_fetched_once_and_read_in_its_unit_and_timing():
    with serving({"BCICIV_1_mat.zip": zipped(SET_1)}) as (mirror, requested):
        dataset = {"bbci": "IV-1", "subjects": ["b", "c"], "mirror": mirror}
        (session,) = prepared(study_of(dataset, **FIRST_SECOND))["b"].sessions
    assert requested == ["/competition/download/competition_iv/BCICIV_1_mat.zip"]
    assert list(session.labels[:2]) == ["left_hand", "right_hand"]
    np.testing.assert_allclose(loud_microvolts(session, "left_hand"), 100, rtol=0.25)


def test_classes_are_matched_by_position_only_on_request():
    Path("mine/unpacked").mkdir(parents=True)
    for name, content in SET_1.items():
        Path("mine/unpacked", name).write_bytes(content)
    with serving({}) as (mirror, requested):
        dataset = {"bbci": "IV-1", "subjects": list("abc"), "folder": "mine", "mirror": mirror}
        with pytest.raises(InputError, match=r"subject a .* no trials of right_hand"):
            prepared(study_of(dataset))
        matched = prepared(
            study_of({**dataset, "classes_by_position": True}, classes=["first", "second"])
        )
    assert not requested
    assert list(matched["a"].sessions[0].labels[:2]) == ["first", "second"]


def test_iva_gets_all_its_trials_from_the_true_labels():
    with serving(IVA_FILES) as (mirror, _):
        (session,) = prepared(iva_study(mirror))["aa"].sessions
    assert list(session.labels) == ["right_hand", "feet"] * 6
    np.testing.assert_allclose(loud_microvolts(session, "right_hand"), 100, rtol=0.25)


@pytest.mark.parametrize(
    ("truth", "message"),
    [(mat_bytes({"true_y": np.ones(12)}), "contradicts"), (404, r"put it at .*true_labels_aa.mat")],
)
def test_wrong_or_missing_true_labels_are_named(truth, message):
    with (
        serving({**IVA_FILES, "true_labels_aa.mat": truth}) as (mirror, _),
        pytest.raises(InputError, match=message),
    ):
        prepared(iva_study(mirror))
