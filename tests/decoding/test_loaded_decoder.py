"""`mitransfer.load`, against `mitransfer predict`."""

from pathlib import Path

import mne
import numpy as np
import pandas as pd
import pytest

import mitransfer
from mitransfer import InputError
from mitransfer.decoding.saved_decoder import Decoder
from support.decoders import predicted
from support.estimators import no_warning

pytestmark = pytest.mark.usefixtures("recordings")


@pytest.mark.parametrize("online", [False, True])
def test_a_loaded_decoder_predicts_as_the_command_does(fit, online):
    fit(methods=["Auto"], online=online, classes=["right_hand", "left_hand"], covariance="oas")
    rows, model = predicted("--calibration", 4), mitransfer.load("decoder.npz")
    assert (model.online, model.covariance) == (online, "oas")
    assert list(model.classes_) == ["right_hand", "left_hand"]
    assert (model.preprocessing_["band"], model.preprocessing_["window"]) == ([8, 30], [0.5, 3.5])
    trials = cut_as_the_docs_do(model)
    known = rows.marked[rows.note == "calibration"].to_dict()
    scored = rows.note == ""
    assert list(model.predict(trials, known)[scored]) == list(rows.predicted[scored])
    confidence = model.predict_proba(trials, known).max(axis=1)[scored]
    np.testing.assert_allclose(confidence, pd.to_numeric(rows.confidence[scored]), atol=2e-3)
    if online:
        live = model.stream()
        assert [live.predict(trials[i]) for i in range(20)] == list(predicted().predicted)


def cut_as_the_docs_do(model):
    raw = mne.io.read_raw("s3_raw.fif", preload=True, verbose="error")
    (low, high), (start, end) = model.preprocessing_["band"], model.preprocessing_["window"]
    butterworth = {"order": 5, "ftype": "butter"}
    raw.filter(low, high, method="iir", iir_params=butterworth, verbose="error")
    last = end - 1 / raw.info["sfreq"]
    return mne.Epochs(raw, tmin=start, tmax=last, baseline=None, preload=True, verbose="error")


def test_a_decoder_with_code_needs_trust_and_one_in_another_unit_warns(fit):
    fit(methods=["SCM"])
    model = mitransfer.load("decoder.npz")
    volts = cut_as_the_docs_do(model).get_data("eeg")
    with no_warning():
        expected = model.predict(volts)
    for call in (model.predict, lambda trials: model.stream().predict(trials[0])):
        with pytest.warns(UserWarning, match="one unit"):
            call(volts * 1e6)
    Path("away").mkdir()
    Path("away/theirs.py").write_text("from pyriemann.classification import MDM")
    saved = Decoder.read(Path("decoder.npz"))
    Decoder(**{**vars(saved), "recipe": ["theirs.py:MDM"]}).write(Path("away/decoder.npz"))
    with pytest.raises(InputError, match=r"theirs\.py:MDM.*trust=True"):
        mitransfer.load("away/decoder.npz")
    assert list(mitransfer.load("away/decoder.npz", trust=True).predict(volts)) == list(expected)
    with pytest.raises(InputError, match="no file"):
        mitransfer.load("absent.npz")
