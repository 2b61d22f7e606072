"""`mitransfer fit` and `mitransfer predict`, against the workflow."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from mitransfer import storage
from mitransfer.decoding.saved_decoder import Decoder
from support import writers
from support.decoders import FILES, predicted
from support.running import mitransfer, save, study_of
from support.samples import raw

pytestmark = pytest.mark.usefixtures("recordings")


def test_the_commands_from_a_study_that_has_not_run():
    study = save(study_of(FILES, methods=["CSP", "RA"]))
    assert "Auto, on 2 subject(s)" in mitransfer("fit", study, "--without", "03")
    rows = pd.read_csv(io.StringIO(mitransfer("predict", "decoder.npz", "s3_raw.fif")))
    np.testing.assert_allclose(
        rows.seconds, raw(3, channels=6, trials=10).annotations.onset, atol=0.001
    )
    assert rows.confidence.between(0.5, 1).all()
    assert np.mean(rows.predicted == rows.marked) > 0.5


@pytest.mark.parametrize(
    "experiment",
    [
        {"methods": ["Auto"]},
        {"methods": ["Auto"], "online": True},
        {"methods": ["REA-CSP"], "filter": "fir", "band": [9, 25], "covariance": "oas"},
        {"methods": [{"name": "RA-TS", "k": 2}], "reference": "average", "window": [1, 3]},
        {"methods": ["RA-SS-SCM"], "rest": [4.5, 5.5], "calibration": 6},
        {"methods": ["PSD-SVM"], "calibration": 6},
        {"methods": [{"name": "SWCSP", "windows": 3, "length": 2}]},
        {"methods": ["MFCSP"]},
    ],
)
def test_a_left_out_subject_gets_the_workflows_predictions(fit, experiment):
    expected = fit(**experiment, repeats=1)
    known = sorted(set(range(20)) - set(expected.trial))
    rows = predicted(*(["--calibration-trials", *known] if known else []))
    assert list(rows.query("note == ''").predicted) == list(expected.predicted)


def test_cues_need_no_class_and_the_file_may_be_of_another_format(fit):
    expected = fit()
    recording = raw(3, channels=6, trials=10).reorder_channels(
        ["FC1", "FC3", "Fz", "Cz", "C4", "C3"]
    )
    recording.annotations.rename({"left_hand": "go", "right_hand": "go"})
    writers.exported(recording, "new.edf")
    with pytest.raises(SystemExit, match=r"(?s)Its markers: go \(20\).*--cue"):
        predicted(recording="new.edf")
    assert list(predicted("--cue", "go", recording="new.edf").predicted) == list(expected.predicted)


def test_ready_cut_trials_need_no_labels(fit):
    expected = fit(band=None)
    recording = raw(3, channels=6, trials=10)
    keys = {"ch_names": recording.ch_names[:6], "sfreq": 128, "tmin": -1}
    np.savez("new.npz", epochs=writers.trials(recording), **keys)
    rows = predicted(recording="new.npz")
    assert list(rows.predicted) == list(expected.predicted)
    assert set(rows.marked) == {""}


def test_dropped_cues_missing_channels_and_training_files_are_reported(fit, capsys):
    fit()
    short = raw(3, channels=6, trials=10).drop_channels("Fz")
    short.crop(0, short.annotations.onset[-1] + 1).save("short_raw.fif", verbose="error")
    rows = predicted("--calibration", 2, recording="short_raw.fif")
    assert (len(rows), rows.note[0], rows.predicted[19]) == (20, "calibration", "")
    assert "cut off" in rows.note[19]
    predicted(recording="s1_raw.fif")
    warnings = capsys.readouterr().err
    assert "lack Fz" in warnings and "trained on this recording" in warnings


def test_the_order_of_the_calibration_trials_changes_nothing(fit):
    fit("--method", "MSTJM")
    marked = predicted("--calibration", 6).query("note == 'calibration'").trial.tolist()
    rising, mixed = (
        predicted("--calibration-trials", *order) for order in (marked, [*marked[::-1], marked[2]])
    )
    assert len(marked) == 6
    assert rising.equals(mixed)


def test_what_the_method_lacks_is_named_with_its_remedy(fit):
    fit(methods=["RA-SCM"], rest=[4.5, 5.5], band=None)
    with pytest.raises(SystemExit, match=r"lack a class\. Give at least one of each"):
        predicted("--calibration-trials", 0)
    trials = writers.trials(raw(3, channels=6, trials=10))
    names, covariances = Decoder.read(Path("decoder.npz")).channels, list(map(np.cov, trials))
    np.savez("new.npz", covariances=covariances, ch_names=names)
    with pytest.raises(SystemExit, match=r"RA-SCM aligns on rest\. Give a recording that"):
        predicted(recording="new.npz")
    fit("--force", methods=["RA"])
    np.savez("new.npz", covariances=covariances, ch_names=["C3", "O1", "O2", "Oz", "P3", "P4"])
    with pytest.raises(SystemExit, match=f"The decoder needs {', '.join(names)}.*--set 'ch_names"):
        predicted(recording="new.npz")


def test_code_that_a_decoder_names_runs_only_on_request(fit):
    expected = fit(methods=[{"name": "Mine", "recipe": ["tangent", "sklearn.svm.SVC"]}])
    with pytest.raises(SystemExit, match="--trust"):
        predicted()
    assert list(predicted("--trust").predicted) == list(expected.predicted)


def test_a_sweep_needs_a_choice_and_a_method_its_labels(fit):
    sweep = {"methods": [{"name": "TS", "k": [2, 3]}]}
    with pytest.raises(SystemExit, match="is a sweep"):
        fit(**sweep)
    fit("--set", "k=3", **sweep)
    with pytest.raises(SystemExit, match="already there"):
        fit()
    fit("--force", "--method", "mstjm")
    with pytest.raises(SystemExit, match="MSTJM needs labelled trials"):
        predicted()


def test_the_file_is_versioned_plain_arrays(fit, monkeypatch):
    fit()
    with np.load("decoder.npz", allow_pickle=False) as arrays:
        assert all(arrays[name].dtype != object for name in arrays.files)
    with monkeypatch.context() as patch, pytest.raises(SystemExit, match="newer mitransfer"):
        patch.setattr(storage, "FORMAT_VERSION", 0)
        predicted()
    Path("decoder.npz").write_bytes(Path("decoder.npz").read_bytes()[:5000])
    with pytest.raises(SystemExit, match="not a decoder, or it is damaged"):
        predicted()
