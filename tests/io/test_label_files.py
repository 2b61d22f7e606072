"""Labels in a second file, and the class in a file's name."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

from mitransfer import InputError
from mitransfer.io.events.label_files import read_labels
from mitransfer.io.files import read_file
from mitransfer.io.recording import Reading
from support.known_recordings import noise
from support.running import checks_of, run_jobs, study_of, table
from support.samples import raw


def places(recording):
    return {name: (c.onsets.tolist(), "".join(c.markers)) for name, c in recording.cues.items()}


def save_continuous(markers, path="s.npz", seconds=30):
    cues = {"onsets": 100 * np.arange(1, len(markers) + 1), "labels": markers} if markers else {}
    np.savez(path, signal=noise(3, 100 * seconds), sfreq=100, **cues)
    return Path(path)


@pytest.mark.parametrize(
    "text",
    [
        "1\n2\n2\n",
        "label\r\n1\r\n2\r\n2",
        "1,2,2",
        "1 2 2",
        "# true labels\n1.000e+00\n2.000e+00\n2.000e+00\n\n",
        "trial;class\n0;1\n1;2\n2;2\n",
        '"y"\n"1"\n"2"\n"2"\n',
    ],
)
def test_labels_in_a_text_file(text):
    Path("y.csv").write_text(text, encoding="utf-8-sig")
    assert list(map(float, read_labels(Path("y.csv"), Reading()))) == [1, 2, 2]


@pytest.mark.parametrize("key", ["labels", "header"])
def test_cues_of_unknown_class_get_the_second_files_labels(key):
    recording = raw()
    expected = [name[0] for name in recording.annotations.description]
    recording.annotations.rename({"left_hand": "783", "right_hand": "783"})
    recording.annotations.append(recording.annotations.onset - 2, 0, ["768"] * 12)
    recording.save("s1_raw.fif", verbose="error")
    savemat("s1.mat", {"classlabel": [1 + (side == "r") for side in expected]})
    dataset = {"files": "s{subject}_raw.fif", key: "s{subject}.mat"}
    dataset["events"] = {"left_hand": 1, "right_hand": 2}
    run_jobs(study_of(dataset, transfer="sessions", split="kfold", folds=2))
    assert [name[0] for name in table("predictions.csv.gz").sort_values("trial").label] == expected


def test_the_marker_that_comes_once_for_each_label_is_the_cue():
    Path("y.txt").write_text("a\nb\n")
    read = read_file(save_continuous(list("xsexs")), Reading(), labels=Path("y.txt"))
    assert places(read)["labels at x"] == ([100, 400], "ab")
    assert places(read)["labels at s"] == ([200, 500], "ab")
    assert "labels at e" not in read.cues
    with pytest.raises(InputError, match=r"no marker that comes 2 times.*y.txt.*x \(3\)"):
        read_file(save_continuous(list("xxx")), Reading(), labels=Path("y.txt"))


def test_a_missing_file_of_labels_is_a_fault_only_without_other_labels():
    assert read_file(save_continuous([769, 770]), Reading(), labels=Path("no.mat")).cues
    with pytest.raises(InputError, match=r"no labels of its own, and there is no no\.mat"):
        read_file(save_continuous([783, 783]), Reading(), labels=Path("no.mat"))


def test_ready_cut_trials_need_a_label_each():
    np.savez("s.npz", epochs=noise(3, 2, 50), sfreq=100)
    Path("y.txt").write_text("a\nb\na")
    read = read_file(Path("s.npz"), Reading(), labels=Path("y.txt"))
    assert places(read) == {"labels": ([0, 1, 2], "aba")}
    Path("y.txt").write_text("a\nb")
    with pytest.raises(InputError, match=r"3 trials, but y\.txt has 2 labels"):
        read_file(Path("s.npz"), Reading(), labels=Path("y.txt"))


def test_a_long_file_of_one_class():
    path = save_continuous([], seconds=18)
    with pytest.raises(InputError, match=r"18 s of a without a marker.*`trial_length`"):
        read_file(path, Reading(), marker="a")
    cut = read_file(path, Reading(trial_length=4), marker="a")
    assert places(cut) == {"file name": ([0, 400, 800, 1200], "aaaa")}
    cues = read_file(save_continuous(["go", "stop"]), Reading(), marker="a").cues["labels"]
    assert cues.markers == ["a/go", "a/stop"]


def test_a_file_for_each_trial_in_its_classs_folder():
    for number, trial in enumerate(noise(24, 3, 512)):
        folder = Path(f"s{number % 2}", "left" if number < 12 else "right")
        folder.mkdir(parents=True, exist_ok=True)
        pd.DataFrame(trial.T, columns=["C3", "Cz", "C4"]).to_csv(folder / f"{number}.csv")
    dataset = {"files": "s{subject}/{class}/*.csv", "sfreq": 128}
    plan = run_jobs(study_of({**dataset, "events": {"left_hand": "left", "right_hand": "right"}}))
    assert checks_of(plan)["0"]["trials"] == {"0": {"left_hand": 6, "right_hand": 6}}
    assert checks_of(plan)["0"]["order"] == {"0": "shuffled"}
