"""Flaws put into simulated recordings, and what the checks make of them."""

from pathlib import Path

import numpy as np
import pytest

from mitransfer import InputError, limits
from support.running import checks_of, notes_of, plan_of, run_jobs, study_of, table
from support.samples import raw

FILES = {"files": "s{subject}_raw.fif"}


def saved(*recordings):
    """These as subjects 1, 2, ..., and sound ones to make up three."""
    sound = [raw(subject) for subject in range(len(recordings) + 1, 4)]
    for subject, recording in enumerate([*recordings, *sound], start=1):
        recording.save(f"s{subject}_raw.fif", overwrite=True, verbose="error")


def changed(change):
    recording = raw()
    change(recording._data, np.rint(recording.annotations.onset * 128).astype(int))
    return recording


def predictions(**keys):
    run_jobs(study_of(FILES, methods=["CSP", "RA", "MEKT-R"], **keys))
    return list(table("predictions.csv.gz").predicted)


def test_channel_order_and_spelling_change_nothing():
    saved()
    expected = predictions()
    saved(
        raw(1), raw(2).reorder_channels(["EOG", "Fz", "Cz", "C4", "C3"]).rename_channels(str.upper)
    )
    assert predictions() == expected


def test_volts_and_microvolts_give_the_same_predictions_at_lowered_rank():
    def referenced(subject, factor):
        recording = raw(subject).apply_function(lambda x: x * factor)
        return recording.set_eeg_reference(verbose="error") if subject < 3 else recording

    saved(*(referenced(subject, 1) for subject in (1, 2, 3)))
    expected = predictions()
    saved(*(referenced(subject, 1e6) for subject in (1, 2, 3)))
    assert predictions() == expected
    assert "implausible unit" in notes_of(plan_of(study_of(FILES)))


def set_to(rows, columns, value):
    return lambda data, cues: data.__setitem__((rows, columns(cues)), value)


def mistyped():
    recording = raw()
    recording.annotations.append(1, 0, "left-hand")
    return recording


def in_blocks():
    recording = raw()
    recording.annotations.description = np.sort(recording.annotations.description)
    return recording


@pytest.mark.parametrize(
    ("flawed", "note", "channels", "trials"),
    [
        (lambda: raw().drop_channels("Fz"), "3 common channels", 3, 12),
        (lambda: raw(sfreq=200), "not EEG, so not used as features: EOG", 4, 12),
        (lambda: raw().rename_channels({"Fz": "EMG left"}), "features: EMG left, EOG", 3, 12),
        (lambda: changed(set_to(3, lambda _: slice(9, None), 0.1)), "flat: Fz", 3, 12),
        (lambda: changed(lambda d, _: np.copyto(d[3], d[0])), "a duplicate of C3: Fz", 3, 12),
        (
            lambda: changed(set_to(0, lambda c: c[2] + np.r_[99:140], np.nan)),
            "NaN stretch: 2.",
            4,
            11,
        ),
        (lambda: changed(lambda d, _: np.clip(d[0], -9e-6, 9e-6, d[0])), "clipping on C3", 4, 12),
        (lambda: raw().crop(0, raw().annotations.onset[-1] + 2), "end of the file: 11.", 4, 11),
        (mistyped, "close to a class's: left-hand", 4, 12),
        (in_blocks, "the classes come in blocks", 4, 12),
    ],
)
def test_a_flaw_is_noted_and_the_rest_is_used(flawed, note, channels, trials):
    saved(flawed())
    plan = run_jobs(study_of(FILES))
    assert note in notes_of(plan)
    assert (len(checks_of(plan)["1"]["channels"]), table().n_test[0]) == (channels, trials)


@pytest.mark.parametrize(
    ("keys", "note"),
    [
        ({"window": [0.5, 7]}, "runs into the next cue"),
        ({"window": [1, 1.03]}, "no more samples than channels"),
    ],
)
def test_a_risky_window_is_noted(keys, note):
    saved()
    assert note in notes_of(run_jobs(study_of(FILES, **keys)))


@pytest.mark.parametrize(
    ("dataset", "keys", "message"),
    [
        ({}, {"band": [8, 70]}, "Nyquist frequency of 64 Hz"),
        ({"events": {"left_hand": "L", "right_hand": "R"}}, {}, r"Its markers: \w+_hand \(6\)"),
        ({"events": {"left_hand": "left_hand", "right_hand": "R"}}, {}, "no trials of right_hand"),
        ({}, {"calibration": 12}, "too few trials of left_hand"),
        ({"subjects": 1}, {}, "a single subject"),
        ({"files": "x{subject}.edf"}, {}, "no file matches .* holds: s1_raw.fif"),
    ],
)
def test_what_cannot_work_is_refused_with_its_cause(dataset, keys, message):
    saved()
    with pytest.raises(InputError, match=message):
        run_jobs(study_of({**FILES, **dataset}, **keys))


def test_a_copy_is_found_though_it_is_shorter_and_in_another_unit():
    saved(raw(1), raw(2), raw(1).crop(0, 60).apply_function(lambda x: x * 1e3))
    with pytest.raises(InputError, match=r"s1_raw.fif and s3_raw.fif are the same recording"):
        run_jobs(study_of(FILES))


def test_bad_files_are_named_together_and_left_out_on_request():
    saved()
    Path("s4_raw.fif").touch()
    Path("s5_raw.fif").write_text("<html>Not found</html>")
    with pytest.raises(
        InputError, match=r"(?s)s4_raw.fif: is empty.*s5_raw.fif: is truncated, corrupt"
    ):
        run_jobs(study_of(FILES))
    plan = run_jobs(study_of({**FILES, "skip_bad_files": True}))
    assert list(table().target) == ["1", "2", "3"]
    assert "s5_raw.fif" in notes_of(plan)


@pytest.mark.parametrize("limit", limits.LIMITS)
def test_each_limit_is_named(limit, monkeypatch):
    saved()
    monkeypatch.setitem(limits.LIMITS, limit, 1e-6)
    with pytest.raises(InputError, match=f"{limit} is past the limit"):
        run_jobs(study_of(FILES))
