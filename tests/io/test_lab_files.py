"""Real files as labs saved them, each with its right outcome."""

import pytest

from mitransfer import InputError
from support.running import checks_of, notes_of, percent, run_jobs, study_of, table

ALONE = {"transfer": "sessions", "split": "time"}


def counts(plan, subject="01"):
    own = checks_of(plan)[subject]
    return len(own["channels"]), [list(session.values()) for session in own["trials"].values()]


def test_openvibe_lacks_a_unit_and_has_a_copy(data):
    events = {"left_hand": "OVTK_GDF_Left", "right_hand": "OVTK_GDF_Right"}
    dataset = {"files": f"{data}/lab/openvibe/sub-{{subject}}.edf", "events": events}
    with pytest.raises(InputError, match=r"sub-02.edf and .*sub-05.edf are the same recording"):
        run_jobs(study_of(dataset))
    plan = run_jobs(study_of({**dataset, "subjects": [1, 2, 3, 4]}))
    assert "implausible unit" in notes_of(plan)
    assert counts(plan) == (8, [[10, 10]])


def test_openbci_fif_has_bad_files_and_other_channels(data):
    pattern = f"{data}/lab/openbci-fif/sub-{{subject}}_run-{{run}}_raw.fif"
    dataset = {"files": pattern, "events": {"left_hand": 2, "right_hand": 1}}
    both = r"(?s)sub-02_run-2_raw.fif: has no events.*sub-03_run-2_raw.fif: is empty"
    with pytest.raises(InputError, match=both):
        run_jobs(study_of(dataset))
    plan = run_jobs(study_of({**dataset, "skip_bad_files": True}))
    assert "4 common channels (C3, C4, O1, O2)" in notes_of(plan)
    assert list(table().n_test) == [20, 6, 20]


def test_xdf_has_spelt_out_numbers_twice_a_trial_and_flat_channels(data):
    dataset = {
        "files": f"{data}/lab/xdf/sub-{{subject}}.xdf",
        "events": {"left_hand": 2, "right_hand": 3},
    }
    assert counts(run_jobs(study_of(dataset, **ALONE))) == (11, [[10, 10]])


def test_csv_has_a_label_per_sample_and_a_clock_that_is_not_the_amplifiers(data):
    events = {"left_hand": "left", "right_hand": "right"}
    dataset = {"files": f"{data}/lab/csv/sub-{{subject}}.csv", "events": events}
    with pytest.raises(InputError, match="Set `sfreq`"):
        run_jobs(study_of(dataset, **ALONE))
    plan = run_jobs(study_of({**dataset, "sfreq": 250}, **ALONE))
    assert counts(plan) == (4, [[5, 5]])
    assert "may have been lost" in notes_of(plan)


def test_matlab_has_three_channels_and_trials_last(data):
    dataset = {
        "files": f"{data}/lab/matlab/sub-{{subject}}_ses-{{session}}.mat",
        "variables": {"epochs": "data", "labels": "label"},
        "axes": ["time", "channel", "trial"],
        "sfreq": 250,
        "tmin": 0,
        "events": {"left_hand": 1, "right_hand": 2},
    }
    plan = run_jobs(study_of(dataset, transfer="sessions", band=None, methods=["CSP-MA"]))
    assert counts(plan, "04") == (3, [[60, 60], [60, 60]])
    assert percent(table())["CSP-MA"] > 70
