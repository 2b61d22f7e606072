"""`mitransfer init` on folders as labs have them. All recordings are simulated."""

import contextlib
import shutil
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

from mitransfer.cli.init.classes import guess_events
from mitransfer.cli.main import main
from mitransfer.workflow.plan import Plan
from support import writers
from support.folders import place, save
from support.running import run_jobs, table
from support.samples import raw


def written_by(writer, recording, **moves):
    with contextlib.chdir(place("x").parent):
        writer(recording)
        for old, new in moves.items():
            Path(new).parent.mkdir(exist_ok=True)
            next(Path().glob(f"{old}.*")).rename(new)


def labels(seed):
    return np.array([1 + (name == "right_hand") for name in raw(seed).annotations.description])


def table_of(name, data):
    frame = pd.DataFrame(data.T, columns=["C3", "C4", "Cz", "Pz"])
    frame.insert(0, "time (s)", np.arange(len(frame)) / 128)
    frame.to_csv(place(name), index=False)


@pytest.fixture
def init(capsys):
    def drafted():
        main(["init", "lab"])
        said, text = capsys.readouterr().out, Path("study.yaml").read_text(encoding="utf-8")
        checks = [line.strip("# ") for line in text.splitlines() if "CHECK" in line]
        assert all(check in said for check in checks)
        return said

    return drafted


def scored():
    run_jobs(Plan.load([Path("study.yaml")], {"experiments": {"main": {"methods": ["RA"]}}}))
    return table().groupby("target").n_test.sum().to_dict()


def dataset():
    return Plan.load([Path("study.yaml")]).study.datasets["lab"]


def test_plain_names_and_markers_need_no_check(init):
    for subject in (1, 2):
        save(f"sub-{subject}_raw.fif", subject)
    said = init()
    assert "CHECK" not in said
    assert said.splitlines()[1].split() == ["1", "0", "0", "1", "12", "6", "6"]


def test_what_has_no_trials_is_left_out_with_its_reason(init):
    for seed, name in enumerate(("anna", "anna2", "zoë [1]", "bo_baseline"), 1):
        save(f"{name}.fif", seed)
    save("carl.fif", 5, markers={})
    save("dora.fif", 6, rename={name: f"P{n + 5}" for n, name in enumerate(raw().ch_names[:3])})
    shutil.copy("lab/anna.fif", "lab/eve.fif")
    for name in ("finn.fif", "gus.cnt", "__MACOSX/anna.fif"):
        place(name).touch()
    place("notes.txt").write_text("The cap slipped.")
    said = init()
    for part in (
        "bo_baseline.fif is not imagery",
        "carl.fif has no trial",
        "dora.fif has only 1 of the usual 4",
        "eve.fif has the same signal as anna.fif",
        "finn.fif is empty",
        "Left out: notes.txt",
        "unknown: gus.cnt",
        "CHECK files: the subjects are guessed from the names: anna, zoë.",
    ):
        assert part in said
    assert "MACOSX" not in said
    assert scored() == {"anna": 24, "zoë": 12}


def test_subjects_who_began_minutes_apart_are_named(init):
    for seed, started in enumerate([(9, 0), (9, 7), (14, 0)], 1):
        save(f"{seed}/raw.fif", seed, started=started)
    assert "subjects 1 and 2 (7 min) began minutes apart" in init()


def test_one_person_in_train_and_test_is_scored_on_test(init):
    for seed, name in enumerate(("Train/run1", "Train/run2", "Test/run1"), 1):
        save(f"{name}.fif", seed)
    assert "one subject" in init()
    assert scored() == {"1": 12}
    assert set(table().session) == {"Test"}


def test_physionets_imagined_hands_are_chosen(init):
    for seed, name in enumerate(("S001R03", "S001R04", "S001R06", "S002R04", "S002R08"), 1):
        save(f"{name[:4]}/{name}.fif", seed, {"left_hand": "T1", "right_hand": "T2"})
    assert "runs 3, 7, 11 are executed" in init()
    assert scored() == {"001": 12, "002": 24}


def test_runs_of_several_kinds_are_not_pooled_without_a_check(init):
    names = ("p1_imagery_slow", "p1_imagery_fast", "p1_real_slow", "p2_imagery_slow")
    for seed, name in enumerate(names, 1):
        save(f"{name}.fif", seed)
    said = init()
    assert "p1_real_slow.fif is executed" in said
    assert "CHECK runs: a subject's runs are pooled, but their names differ in the words fa" in said


def test_evaluation_files_get_their_labels_from_another_folder(init, monkeypatch):
    for subject in (1, 2):
        written_by(writers.gdf, raw(subject), a=f"A0{subject}T.gdf")
        savemat(place(f"true_labels/A0{subject}E.mat"), {"classlabel": labels(subject + 2)})
        with monkeypatch.context() as patch:
            patch.setattr(writers, "CODES", {"left_hand": 783, "right_hand": 783})
            written_by(writers.gdf, raw(subject + 2), a=f"A0{subject}E.gdf")
    assert "CHECK labels" in init()
    assert dataset().sessions == ["T", "E"]
    assert scored() == {"01": 24, "02": 24}


def test_a_signal_is_paired_with_its_header(init):
    for n in (1, 2):
        written_by(writers.matlab_with_a_biosig_header, raw(n), s=f"p{n}_s.mat", h=f"p{n}_h.mat")
    shutil.copy("lab/p1_h.mat", "lab/p3_h.mat")
    assert "Left out: p3_h.mat" in init()
    assert scored() == {"1": 12, "2": 12}


def test_arrays_are_paired_and_their_rate_is_asked_for(init):
    for subject in (1, 2):
        np.save(place(f"X_sub{subject}.npy"), writers.trials(raw(subject)))
        np.save(place(f"y_sub{subject}.npy"), labels(subject))
    assert "CHECK sfreq" in init()
    assert dataset().labels == "lab/y_sub{subject}.npy"


def test_a_file_for_each_trial_of_one_person(init):
    for number, (trial, label) in enumerate(zip(writers.trials(raw()), labels(1), strict=True)):
        table_of(f"{['Left', 'Right'][label - 1]}/{number}.csv", trial[:, 128:448])
    said = init()
    assert "CHECK window" in said
    assert "CHECK tmin" in said
    assert scored() == {"1": 12}


def test_a_long_file_for_each_class_is_cut(init):
    for seed, name in enumerate(("anna_izquierda", "anna_derecha", "boIzquierda", "boDerecha"), 1):
        table_of(f"{name}.csv", writers.microvolts(raw(seed))[:, : 25 * 128])
    assert "CHECK trial_length" in init()
    assert scored() == {"anna": 12, "bo": 12}


def test_unusual_variables_are_listed_and_drafted(init):
    for subject in (1, 2):
        content = {"foo": writers.trials(raw(subject)), "bar": labels(subject), "fs": 128}
        savemat(place(f"sub{subject}.mat"), content)
    check = next(line for line in init().splitlines() if "CHECK variables" in line)
    assert "foo" in check
    assert "640" in check
    assert scored() == {"1": 12, "2": 12}


@pytest.mark.parametrize(
    ("counts", "expected"),
    [
        ({"left": 9, "left_end": 9, "right": 9, "right_end": 9}, ["left", "right"]),
        ({"768": 20, "769": 10, "770": 10, "1023": 2}, ["769", "770"]),
        ({"Left Foot": 9, "Left Hand": 9, "Right Hand": 9}, ["Left Hand", "Right Hand"]),
        ({"0": 8, "1": 12}, ["0", "1"]),
        ({"0": 21, "1": 10, "2": 10, "9": 20, "99": 1}, ["1", "2"]),
        ({"rest": 10, "RightHand": 10}, ["RightHand", "rest"]),
        ({f"switch,{n},{n % 2},{n % 3}": 1 for n in range(12)}, ["switch,*,0,*", "switch,*,1,*"]),
        ({f"{s}/trial{n}": 1 for n in range(5) for s in ("left", "right")}, ["left/*", "right/*"]),
    ],
)
def test_the_markers_of_the_classes(counts, expected):
    events = guess_events([Counter(counts)])
    assert [events.markers[name][0] for name in events.classes] == expected


def test_labelled_training_trials_are_preferred_to_an_unlabelled_test_set(init):
    for subject in (1, 2):
        train, test = (writers.trials(raw(subject + n)) for n in (0, 2))
        content = {"x_train": train, "y_train": labels(subject), "x_test": test, "fs": 128}
        savemat(place(f"sub{subject}.mat"), content)
    init()
    assert scored() == {"1": 12, "2": 12}


def test_a_folder_of_a_third_class_is_excluded_whole(init):
    for number, trial in enumerate(writers.trials(raw())):
        table_of(f"{['left', 'right', 'none'][number % 3]}/{number}.csv", trial)
    init()
    assert dataset().exclude == ["lab/none"]


def test_a_warning_is_given_once_for_all_files_and_hides_no_other_on_its_key(init):
    for subject in (1, 2):
        trials = np.random.default_rng(subject).normal(size=(12, 5, 512))
        trials[:, 4] = np.arange(512) >= 64 * subject
        np.savez(place(f"sub-{subject}.npz"), epochs=trials, labels=[1, 2] * 6, sfreq=128)
    checks = [line for line in init().splitlines() if line.startswith("CHECK tmin")]
    assert len(checks) == 2
    assert "sub-1.npz and 1 more: its trials are taken to start at the cue" in checks[0]
    assert "sub-1.npz and 1 more: channel 5 steps 0.5 s into each trial" in checks[1]
