"""The order in which methods get trials, trials that occur twice, and small folds."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies

from mitransfer import InputError
from mitransfer.cli.main import main
from mitransfer.decoding.training import train
from mitransfer.methods.method import Method
from mitransfer.preprocessing.quality.duplicates import first_occurrences
from mitransfer.preprocessing.quality.order import in_blocks, in_cycles, random_order
from support.running import HANDS, checks_of, notes_of, percent, run_jobs, study_of, table
from support.samples import seeds, source, spd

FILES = {"files": "s{subject}.npz"}
SORTED = np.repeat([0, 1], 20)


def save_covariances(subject, trials, labels):
    np.savez(f"s{subject}.npz", covariances=trials, labels=np.array(HANDS)[labels])


def save_sound(*subjects):
    for subject in subjects:
        made = source(subject, trials=40)
        save_covariances(subject, made.covariances, made.labels)


def save_continuous(subject, labels):
    signal = np.random.default_rng(subject).normal(size=(len(labels), 5, 512))
    signal[np.arange(len(labels)), labels] *= 0.6
    cues = {"onsets": 512 * np.arange(len(labels)), "labels": np.array(HANDS)[labels]}
    np.savez(f"s{subject}.npz", signal=np.hstack(list(signal)), sfreq=128, **cues)


def decoded(plan, subject):
    jobs = plan.experiments["main"]
    others = [name for name in jobs.subjects if name != subject]
    train(jobs, jobs.variants[0], others).write(Path("decoder.npz"))
    main(["predict", "decoder.npz", f"s{subject}.npz", "--output", "live.csv"])
    return list(pd.read_csv("live.csv").predicted)


@pytest.mark.parametrize(
    ("labels", "blocks", "cycles"),
    [
        ("aaaaaabbbbbb", True, False),
        ("aaaaabbbbbccccc", True, False),
        ("aaaaabbbbb" * 4, True, True),
        ("aaaaaaabaaaabaaaaaaaabaaaaabaa" + "bbbabbbbbbabbbbbbbbabbbbbbabbb", True, False),
        ("ab" * 5, False, True),
        ("abc" * 5, False, True),
        ("aabb" * 8, False, True),
        ("ab" * 15 + "b" + "ab" * 15, False, True),
        ("aabb", False, False),
        ("aaaaaaaaaaaa", False, False),
        ("abbaababbbaabaabbaba", False, False),
    ],
)
def test_patterns_of_classes(labels, blocks, cycles):
    labels = np.array(list(labels))
    assert (in_blocks(labels), in_cycles(labels)) == (blocks, cycles)


@given(seeds, strategies.integers(30, 200), strategies.integers(2, 4))
def test_a_random_order_shows_no_pattern(seed, count, classes):
    labels = np.random.default_rng(seed).permutation(count) % classes
    assert not in_blocks(labels) and not in_cycles(labels)


def test_the_shuffle_follows_the_seed_and_the_session_but_not_the_unit():
    order = random_order(spd(0, 30), 0).tolist()
    assert sorted(order) == list(range(30))
    assert order == random_order(1e-12 * spd(0, 30), 0).tolist()
    assert order not in (random_order(spd(0, 30), 1).tolist(), random_order(spd(1, 30), 0).tolist())


@pytest.mark.parametrize("online", [False, True])
def test_trials_stored_by_class_are_shuffled_for_the_workflow_and_a_decoder_alike(online):
    save_sound(1, 2)
    made = source(3, trials=40, effect=0.85)
    save_covariances(3, made.covariances[np.argsort(made.labels)], SORTED)
    plan = run_jobs(study_of(FILES, online=online, methods=["Auto"]))
    orders = [subject["order"]["0"] for subject in checks_of(plan).values()]
    assert orders == ["as recorded", "as recorded", "shuffled"]
    assert "stored in blocks by class" in notes_of(plan)
    rows = table("predictions.csv.gz").query("target == '3'")
    assert not rows.trial.is_monotonic_increasing
    rows = rows.sort_values("trial")
    assert list(rows.label) == list(np.array(HANDS)[SORTED])
    assert decoded(plan, "3") == list(rows.predicted)


def test_a_continuous_recording_in_blocks_keeps_its_order():
    for subject in (1, 2):
        save_continuous(subject, np.random.default_rng(subject).permutation(SORTED))
    save_continuous(3, SORTED)
    plan = run_jobs(study_of(FILES, online=True))
    assert "subject 3, session 0: the classes come in blocks" in notes_of(plan)
    rows = table("predictions.csv.gz").query("target == '3'")
    assert list(rows.trial) == list(range(40))
    assert decoded(plan, "3") == list(rows.predicted)

    run_jobs(study_of(FILES, transfer="sessions", split="time"))
    scored = table("predictions.csv.gz").groupby("target").trial.agg(list)
    assert (scored["1"], scored["3"]) == (list(range(20, 40)), [*range(10, 20), *range(30, 40)])


@given(seeds, strategies.integers(2, 8))
def test_copies_are_found_in_any_unit_and_nothing_else_is(seed, channels):
    trials = spd(seed, 60, channels, samples=200)
    expected = [*range(60), 3, 7, 3]
    copies = trials[[3, 7, 3]] * np.array([1, 1e6, 1e-12])[:, None, None]
    assert first_occurrences(np.concatenate([trials, copies])).tolist() == expected


def test_copies_are_found_after_rounding_at_lowered_rank_and_with_one_channel():
    trials = spd(0, 40, 6, samples=200)
    centring = np.eye(6) - 1 / 6
    for matrices in (trials, centring @ trials @ centring):
        doubled = np.concatenate([matrices, matrices.round(4)])
        assert first_occurrences(doubled).tolist() == [*range(40)] * 2
    assert first_occurrences(trials[[*range(40), 5], :1, :1]).tolist() == [*range(40), 5]


def test_a_files_copies_are_dropped_and_disputed_trials_with_them():
    save_sound(1)
    made = source(2, trials=20)
    stored = [*range(20), 4, 9, 9, 12]
    labels = made.labels[stored]
    labels[-1] = 1 - labels[-1]
    save_covariances(2, made.covariances[stored], labels)
    notes = notes_of(run_jobs(study_of(FILES)))
    assert "s2.npz: trials dropped, a copy of an earlier trial: 20, 21, 22." in notes
    assert "s2.npz: trials dropped, held twice, under different classes: 12, 23." in notes
    assert set(table("predictions.csv.gz").query("target == '2'").trial) == set(range(20)) - {12}


def test_sessions_that_overlap_lose_the_copies_and_a_session_saved_twice_stops_the_run():
    made = source(1, trials=60)
    study = study_of({"files": "s{subject}_{session}.npz"}, transfer="sessions")
    save_covariances("1_a", made.covariances[:30], made.labels[:30])
    save_covariances("1_b", made.covariances[25:], made.labels[25:])
    assert "a copy of an earlier trial: 0, 1, 2, 3, 4." in notes_of(run_jobs(study))
    assert list(table().n_test) == [30]
    save_covariances("1_b", made.covariances[5:35], made.labels[5:35])
    with pytest.raises(InputError, match=r"s1_a.npz and s1_b.npz are the same recording"):
        run_jobs(study)


def test_a_few_trials_that_two_subjects_share_stop_the_run():
    save_sound(1, 2)
    made = source(3, trials=40)
    made.covariances[:3] = source(1, trials=40).covariances[:3]
    save_covariances(3, made.covariances, made.labels)
    with pytest.raises(InputError, match=r"s1.npz and s3.npz have 3 trial\(s\) in common"):
        run_jobs(study_of(FILES))


def test_folds_are_scored_once_each_and_a_method_sees_the_whole_session(monkeypatch):
    save_sound(1)
    shown, predict = [], Method.predict

    def watched(method, task, scorer):
        shown.append((len(task.labels), len(task.target)))
        return predict(method, task, scorer)

    monkeypatch.setattr(Method, "predict", watched)
    folds = {"transfer": "sessions", "split": "kfold", "folds": 4}
    run_jobs(study_of(FILES, **folds))
    assert shown == [(30, 40)] * 4
    assert sorted(table("predictions.csv.gz").trial) == list(range(40))
    run_jobs(study_of(FILES, **folds, unlabelled=12, repeats=1))
    assert table("controls.csv").n_test.sum() == 12
    with pytest.raises(InputError, match="40 trials for 41 `folds`"):
        run_jobs(study_of(FILES, **{**folds, "folds": 41}))
    with pytest.raises(InputError, match=r"subject 1: has too few trials of left_hand \(5\)"):
        run_jobs(study_of(FILES, **folds, calibration=10))


def test_alignment_gains_nothing_from_folds_of_two_trials(data):
    dataset = {"files": f"{data}/iv2a-8-35/sub-{{subject}}_ses-T.npz"}
    folds = {"transfer": "sessions", "split": "kfold", "folds": 72}
    run_jobs(study_of(dataset, methods=["CSP", "EA-CSP"], **folds))
    means = percent(table())
    assert means["EA-CSP"] == pytest.approx(means["CSP"], abs=1)


def test_a_users_estimator_is_fitted_once_for_all_draws(monkeypatch):
    save_sound(1, 2)
    calls, predict = [], Method.predict
    monkeypatch.setattr(Method, "predict", lambda *given: calls.append(1) or predict(*given))
    method = {"name": "Mine", "recipe": ["tangent", "sklearn.svm.SVC"]}
    run_jobs(study_of(FILES, calibration=6, repeats=3, methods=[method]))
    assert (len(calls), len(table())) == (2, 6)
