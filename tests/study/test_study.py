import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from mitransfer import InputError
from mitransfer.workflow.plan import Plan
from support.running import ROOT, SMALL, plan_of, study_of
from support.samples import spd


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (
            {"calibraton": 5},
            "experiments.main.calibraton: unknown key. Did you mean 'calibration'?",
        ),
        (
            {"methods": ["EA-CPS"]},
            "'EA-CPS' is not a method in the catalogue. Did you mean 'EA-CSP'?",
        ),
        ({"methods": [{"name": "RA-TS", "kk": 3}]}, "Did you mean 'k'?"),
        ({"methods": [{"name": "RA-TS", "k": [20, 0]}]}, "`k` must be a whole number of 1 or more"),
        ({"methods": ["CSP", "csp"]}, "CSP is listed twice"),
        ({"methods": [{"k": 3}]}, "write a method as"),
        ({"methods": []}, "methods: needs at least 1"),
        (
            {"dataset": "dat"},
            "experiments.main.dataset: 'dat' is not in `datasets`. Did you mean 'data'?",
        ),
        ({"classes": ["left", "right_hand"]}, "Did you mean 'left_hand'?"),
        ({"classes": ["left_hand", "LEFT_HAND"]}, "listed twice"),
        ({"transfer": "subject"}, "transfer: 'subject' is not allowed. Did you mean 'subjects'?"),
        ({"band": [30, 8]}, "band: 30 must be below 8"),
        ({"window": 3}, "window: must be two numbers"),
        ({"window": [1]}, "window: must be two numbers"),
        ({"repeats": "many"}, "repeats: must be of type integer, not 'many'"),
        ({"calibration": -2}, "calibration: must be greater than or equal to 0"),
        ({"calibration": 1}, "cannot cover 2 classes"),
        ({"methods": ["RA-SCM"]}, "RA-SCM aligns on rest"),
        ({"methods": ["SS-CSP"]}, "SS-CSP chooses its sources on target labels"),
        ({"source_sessions": [1]}, "applies to `transfer: sessions`"),
    ],
)
def test_a_mistake_in_an_experiment_gets_one_line(keys, message):
    with pytest.raises(InputError) as error:
        plan_of(study_of(SMALL, **keys))
    assert message in str(error.value)
    assert str(error.value).startswith("study.yaml: experiments.main")
    assert "\n" not in str(error.value)


@pytest.mark.parametrize(
    ("dataset", "message"),
    [
        ({}, "needs exactly one of moabb, files"),
        ({"moabb": "BNCI2014001"}, "Did you mean 'BNCI2014_001'?"),
        ({"moabb": "BNCI2014_001", "subjects": [1, 12]}, "no subject '12'"),
        ({"moabb": "BNCI2014_001", "sfreq": 100}, "`sfreq` applies to `files` data sets only"),
        ({"simulated": {"subject": 3}}, "Did you mean 'subjects'?"),
        ({"simulated": {"subjects": 1}}, "a single subject"),
        (
            {"files": "data/s{subject}.edf"},
            "no file matches 'data/s{subject}.edf'. There is no folder",
        ),
        ({"files": "s{subjet}.edf"}, "Did you mean 'subject'?"),
    ],
)
def test_a_mistake_in_a_data_set_is_named(dataset, message):
    with pytest.raises(InputError) as error:
        plan_of(study_of(dataset))
    assert message in str(error.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is not a study"),
        ("seed: 1\nseed: 2\n", "line 2: `seed` is given twice"),
        ("datasets:\n\tlab: 1\n", "Use spaces, not tabs"),
        ("datasets:\n  lab:\n    files: {subject}.edf\n", "Put the file pattern in quotes"),
        ("seed: !!python/object/apply:os.getcwd []\n", "not valid YAML"),
    ],
)
def test_a_file_that_is_no_study_is_named(text, message):
    Path("study.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        Plan.load([Path("study.yaml")])


def test_covariances_refuse_a_method_that_needs_rest():
    for subject in (1, 2):
        np.savez(f"s{subject}.npz", covariances=spd(subject, 4), labels=["a", "b"] * 2)
    with pytest.raises(InputError, match=r"RA-SCM aligns on rest\. The files hold covariances"):
        plan_of(study_of({"files": "s{subject}.npz"}, rest=[4, 5], methods=["RA-SCM"]))


def test_subjects_match_as_people_write_them():
    for subject in ("001", "008", "010", "011"):
        Path(f"s{subject}.edf").touch()
    Path("study.yaml").write_text(
        "datasets: {lab: {files: 's{subject}.edf', subjects: [1, 08, 010]}}\n"
        "experiments: {main: {dataset: LAB, classes: [yes, no], methods: csp}}\n"
    )
    assert Plan.load([Path("study.yaml")]).experiments["main"].subjects == ["001", "008", "010"]


def test_planning_imports_no_numerical_library():
    code = (
        "import sys, pathlib, mitransfer.workflow.adapter.hooks, mitransfer.workflow.plan as p;"
        f"p.Plan.load([pathlib.Path({str(ROOT / 'studies/quickstart.yaml')!r})]);"
        "print({'numpy', 'sklearn', 'mne', 'pandas', 'rich'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
