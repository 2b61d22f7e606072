"""The confound checks, on simulated recordings with one confound or none, and on real ones."""

from pathlib import Path
from types import SimpleNamespace

import mne
import numpy as np
import pytest
from scipy import signal

from mitransfer.evaluation.confounds import experiment
from mitransfer.evaluation.confounds.experiment import CONFOUND_CHECKS, score_confound_checks
from mitransfer.evaluation.protocol import Protocol
from mitransfer.preprocessing.confounds.signals import ConfoundSignals
from mitransfer.report.tables.checks import confound_blocks
from mitransfer.report.text.warnings import confound_warnings
from support import known_recordings
from support.running import HANDS, controls_of, run_jobs, study_of, table

RATE, TRIALS, GAP = 160, 48, 6
NAMES = ["F7", "F8", "T7", "T8", "C3", "C4"]
FILES = {"files": "s{subject}_raw.fif"}
WITHIN = {"transfer": "sessions", "split": "kfold"}


def wave(hertz, size):
    return lambda time, label: size * label * np.sin(2 * np.pi * hertz * time)


# The channel, the seconds after the cue, and what is added there.
PLANTED = {
    "eyes": (0, (0.3, 3.5), lambda time, label: 2.0 * label - 1),
    "eyes-in-band": (0, (0.5, 3.5), wave(20, 1)),
    "muscle": (2, (0.5, 3.5), wave(42, 1.5)),
    "before-cue": (4, (-1.5, -0.1), wave(20, 2)),
    # As large as no rhythm is, from the cue on: a filter would spread it backwards.
    "imagery": (4, (0, 4), wave(11, 300)),
    "mains": (2, (-1, 5), wave(50, 3)),
}


def simulated(subject, planted=None, labels=None, gain=1):
    random = np.random.default_rng(subject)
    data = random.normal(size=(len(NAMES), (TRIALS + 1) * GAP * RATE))
    labels = random.permutation(TRIALS) % 2 if labels is None else labels
    onsets = GAP * np.arange(TRIALS) + 3
    if planted:
        channel, (start, stop), shape = PLANTED[planted]
        samples = np.arange(round(start * RATE), round(stop * RATE))
        for onset, label in zip(onsets, labels, strict=True):
            data[channel, onset * RATE + samples] += shape(samples / RATE, label)
    raw = mne.io.RawArray(1e-5 * gain * data, mne.create_info(NAMES, RATE, "eeg"), verbose="error")
    return raw.set_annotations(mne.Annotations(onsets, 4, np.take(HANDS, labels)))


def store(*raws, prefix="s"):
    for number, raw in enumerate(raws, 1):
        raw.save(f"{prefix}{number}_raw.fif", verbose="error")


def alarms(dataset=FILES, **keys):
    return {n for n, c in controls_of(study_of(dataset, **keys)).items() if c["above_chance"]}


def results(confounds=True):
    return SimpleNamespace(folder=Path("results/main"), settings={"confounds": confounds}, data="")


@pytest.mark.parametrize("planted", [None, *PLANTED])
def test_each_confound_raises_its_check_alone_whatever_the_persons_scale(planted):
    store(simulated(1, planted), simulated(2, planted, gain=20))
    expected = {planted} & set(CONFOUND_CHECKS)
    assert alarms({**FILES, "channels": ["C3", "C4"]}) == expected
    rows = table("confounds.csv")
    assert list(rows)[:4] == ["control", "target", "accuracy", "threshold"]
    assert list(rows.control) == list(np.repeat(CONFOUND_CHECKS, 2))
    assert set(rows.threshold) == {30 / 48}
    assert [text.split("`")[1] for text in confound_warnings(results())] == list(expected)
    assert not [*confound_warnings(results(False)), *confound_blocks(results(False))]


def test_a_band_that_reaches_down_to_the_eyes_lets_the_methods_see_them():
    store(simulated(1, "eyes"), simulated(2, "eyes"))
    assert alarms(band=[0.3, 30], window=[0, 4]) == {"eyes", "eyes-in-band"}


@pytest.mark.parametrize(("planted", "kind"), [("eyes", "eog"), ("muscle", "emg")])
def test_eog_and_emg_are_read_though_they_are_no_features(planted, kind):
    name = NAMES[PLANTED[planted][0]]
    raw = simulated(1, planted).set_channel_types({name: kind}).rename_channels({name: "X"})
    store(raw)
    control = controls_of(study_of({**FILES, "channels": ["C3", "C4"]}, **WITHIN))[planted]
    assert control["above_chance"] and control["notes"] == ["From X."]


def test_balanced_pairs_are_found_by_order():
    pairs = np.random.default_rng(0).permuted(np.tile([0, 1], (3, TRIALS // 2, 1)), axis=2)
    store(*(simulated(n, labels=labels.ravel()) for n, labels in enumerate(pairs)))
    assert alarms() == {"order"}


def test_one_random_sequence_for_everyone_is_found_and_named():
    labels = np.random.default_rng(0).permutation(TRIALS) % 2
    store(*(simulated(number, labels=labels) for number in range(3)))
    order = controls_of(study_of(FILES))["order"]
    assert order["above_chance"]
    assert order["notes"] == ["3 of 3 sessions have another's sequence of cues."]


def test_drift_under_blocks_is_found_within_a_person():
    raw = simulated(1, labels=np.arange(TRIALS) // (TRIALS // 2))
    store(raw.apply_function(lambda row: row * np.linspace(1, 4, len(row)), picks="C3"))
    assert alarms(**WITHIN) == {"before-cue", "order"}


@pytest.mark.parametrize(
    "keys",
    [
        {"calibration": [0, 6], "repeats": 2},
        {"transfer": "sessions", "split": "time"},
        {**WITHIN, "calibration": 2, "repeats": 2},
    ],
)
def test_checks_are_scored_on_as_many_trials_as_methods_and_give_the_same_bytes(keys):
    store(simulated(1, "eyes"), simulated(2, "eyes"))
    study = study_of(FILES, methods=["SCM"], **keys)
    run_jobs(study)
    assert controls_of(study)["eyes"]["accuracy"] > 0.9
    scores = table().query("calibration == calibration.max() and target == '1'")
    folds = 5 if keys.get("split") == "kfold" else 1
    assert set(table("confounds.csv").n_test) == {round(folds * scores.n_test.mean())}
    first = [path.read_bytes() for path in sorted(Path("results/main").glob("confounds.*"))]
    controls_of(study)
    assert first == [path.read_bytes() for path in sorted(Path("results/main").glob("confounds.*"))]


def test_a_single_target_is_judged_on_its_own_recordings_alone():
    store(simulated(1, "eyes"))
    store(simulated(2, "muscle"), prefix="other")
    study = study_of(FILES, transfer="datasets", source_datasets=["other"])
    study["datasets"]["other"] = {"files": "other{subject}_raw.fif"}
    controls = controls_of(study)
    assert [name for name, control in controls.items() if control["above_chance"]] == ["eyes"]
    assert "without the source data sets" in controls["eyes"]["notes"][-1]


def test_a_check_that_cannot_run_says_why():
    trials = np.random.default_rng(0).normal(size=(2, 20, 4, 4 * RATE))
    smooth = signal.sosfiltfilt(signal.butter(5, 30, fs=RATE, output="sos"), trials)
    labels = np.take(HANDS, np.random.default_rng(0).permutation(20) % 2)
    for number, epochs in enumerate(smooth):
        np.savez(f"s{number}.npz", epochs=epochs, labels=labels, ch_names=NAMES[2:])
    dataset = {"files": "s{subject}.npz", "sfreq": RATE, "tmin": 0}
    controls_of(study_of(dataset))
    (block,) = confound_blocks(results())
    reasons = {row[0]: row[-1] for row in block.rows if row[-2] == "could not run"}
    assert "no EOG" in reasons["eyes"] and "low-passed" in reasons["muscle"]
    assert "before the cue" in reasons["before-cue"]
    assert set(table("confounds.csv").control) == {"order"}


def test_a_failure_stops_neither_the_run_nor_the_other_checks(monkeypatch):
    store(simulated(1), simulated(2))
    monkeypatch.setattr(ConfoundSignals, "muscle", lambda self: 1 / 0)
    monkeypatch.setattr(experiment, "order_columns", lambda *_: 1 / 0)
    failed = {n: c["notes"] for n, c in controls_of(study_of(FILES)).items() if not c["subjects"]}
    assert set(failed) == {"muscle", "order"}
    assert all("ZeroDivisionError" in notes[0] for notes in failed.values())


def test_sorted_covariance_files_are_judged_as_stored_and_the_shuffling_is_named():
    for number in (1, 2):
        trials = np.random.default_rng(number).normal(size=(40, 3, 20))
        matrices = trials @ trials.swapaxes(1, 2)
        np.savez(f"s{number}.npz", covariances=matrices, labels=np.repeat(HANDS, 20))
    controls = controls_of(study_of({"files": "s{subject}.npz"}))
    assert "no signal" in controls["eyes"]["notes"][0]
    assert controls["order"]["accuracy"] > 0.9
    assert "shuffled" in confound_warnings(results())[0]


@pytest.mark.parametrize(
    ("subjects", "keys"), [(1, WITHIN), (2, {}), (1, {"transfer": "sessions", "split": "time"})]
)
def test_false_alarms_stay_below_one_in_twenty(subjects, keys, monkeypatch):
    """Every signal check gets noise, and the labels are in a random order."""
    random = np.random.default_rng(0)

    def noise(name, trials, measures):
        return [dict(enumerate(random.normal(size=(6, 40)) / 6**0.5)) for _ in trials.entries], []

    monkeypatch.setattr(experiment, "_from_signals", noise)
    studies, cried = 40, 0
    for _ in range(studies):
        orders = ("".join(random.permutation(list("ab" * 20))) for _ in range(subjects))
        paths = known_recordings.stored(
            *(
                known_recordings.subject(f"s{n}", known_recordings.block(o))
                for n, o in enumerate(orders)
            )
        )
        controls = score_confound_checks(
            paths, {"any": ""}, Protocol(["a", "b"], **keys), cross_dataset=False
        )
        assert all(len(control.scores) == subjects for control in controls)
        cried += any(control.summary()["above_chance"] for control in controls)
    assert cried <= studies / 20


def test_ready_cut_trials_that_begin_early_serve_the_check_before_the_cue():
    for number in (1, 2):
        raw = simulated(number, "before-cue")
        starts = (raw.annotations.onset.astype(int) - 1) * RATE
        epochs = np.array([raw.get_data(start=start, stop=start + 5 * RATE) for start in starts])
        labels = list(raw.annotations.description)
        np.savez(f"s{number}.npz", epochs=epochs, labels=labels, ch_names=NAMES)
    assert alarms({"files": "s{subject}.npz", "sfreq": RATE, "tmin": -1}) == {"before-cue"}


def test_people_in_physionet_look_at_the_cue_which_comes_in_pairs(data):
    dataset = {
        "files": f"{data}/physionet/MNE-eegbci-data/files/eegmmidb/1.0.0/"
        "S{subject}/S{subject}R{run}.edf",
        "runs": [4, 8, 12],
        "events": {"left_hand": "T1", "right_hand": "T2"},
        "channels": ["C3", "C4"],
    }
    controls = controls_of(study_of(dataset))
    assert {name for name in controls if controls[name]["above_chance"]} == {"eyes", "order"}
    assert controls["eyes"]["accuracy"] > 0.75
