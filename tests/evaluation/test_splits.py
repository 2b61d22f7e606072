"""Who is predicted from whom, trial by trial."""

import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_equal

from mitransfer import InputError
from mitransfer.evaluation.cohort import Cohort
from mitransfer.evaluation.protocol import Protocol
from mitransfer.evaluation.splits import load_cohort, load_splits, splits_of
from mitransfer.preprocessing.quality.order import random_order
from mitransfer.seeds import generator
from support.known_recordings import NAMES, block, noise, stored, subject


def splits(*subjects, classes="ab", signal=True, **keys):
    return splits_of(Cohort(stored(*subjects), Protocol(list(classes), **keys)), "s", signal)


def assert_trials(source, trials, labels):
    assert_allclose(source.covariances, list(map(np.cov, trials)))
    assert_allclose(source.signal, trials)
    assert (source.labels.tolist(), source.sfreq) == (labels, 100)


def test_other_subjects_are_the_sources_on_the_common_channels():
    blocks = [block("aab", 0, rest=noise(3, 4, 20)), block("ba", 1), block("aa", 2)]
    other = block("bab", 3, ["c4", "c3"])
    cohort = [subject("s", *blocks, sessions="xyz"), subject("t", other), subject("u", block("aa"))]
    x, y = splits(*cohort, classes="ba")
    assert [(s.target.session, s.fold, s.target.order) for s in (x, y)] == [
        (name, 0, "as recorded") for name in "xy"
    ]
    assert_trials(x.target.source, blocks[0].task[:, [0, 2]], [1, 1, 0])
    assert_allclose(x.target.source.rest[0], np.cov(blocks[0].rest[0, [0, 2]]))
    (source,) = y.sources
    assert_trials(source, other.task[:, ::-1], [0, 1, 0])
    assert (source.subject, source.channels) == ("t", ("C3", "C4"))
    assert x.scored(np.array([1])).tolist() == [0, 2]
    with pytest.raises(InputError, match="has no source trials"):
        splits(cohort[0])


def test_sessions_are_predicted_from_the_first_or_the_named():
    days = subject("s", *(block("ab" + "a" * day, day) for day in range(3)), sessions="xyz")

    def sizes(**keys):
        found = splits(days, transfer="sessions", **keys)
        return [(list(map(len, split.sources)), split.target.session) for split in found]

    assert sizes() == [([2], "y"), ([2], "z")]
    assert sizes(source_sessions=["Z", "x"]) == [([2, 4], "y")]
    for named in (["w"], ["x", "y", "z"]):
        with pytest.raises(InputError, match=f"sessions x, y, z, but needs {', '.join(named)} as"):
            sizes(source_sessions=named)
    with pytest.raises(InputError, match="sessions 1, but needs 1 as"):
        splits(subject("s", block()), transfer="sessions")


@pytest.mark.parametrize(
    ("labels", "early"), [("abbaaba", [0, 1, 2]), ("aaaaabbbbbb", [0, 1, 5, 6, 7])]
)
def test_the_first_half_of_a_session_or_of_each_block_is_the_source(labels, early):
    trials = block(labels)
    (split,) = splits(subject("s", trials), transfer="sessions", split="time")
    late = [trial for trial in range(len(labels)) if trial not in early]
    for source, numbers in ((split.sources[0], early), (split.target.source, late)):
        assert_trials(source, trials.task[numbers], ["ab".index(labels[n]) for n in numbers])
    assert split.target.numbers.tolist() == late


def test_stratified_folds_score_each_trial_once():
    labels, protocol = "abbaabbbaaba", {"transfer": "sessions", "split": "kfold", "seed": 5}
    trials, shuffled = block(labels), generator(5, "s", "split").permutation(12).tolist()
    dealt = sorted(shuffled, key=labels.__getitem__)
    found = splits(subject("s", trials), folds=3, **protocol)
    assert [split.fold for split in found] == [0, 1, 2]
    for fold, split in enumerate(found):
        held_out, others = sorted(dealt[fold::3]), sorted(set(dealt) - set(dealt[fold::3]))
        assert split.scored(np.array(held_out[:1])).tolist() == held_out[1:]
        assert_allclose(split.sources[0].signal, trials.task[others])
        for draw in split.draws(Protocol(["a", "b"], calibration=[2]), "s"):
            assert sorted(labels[t] for t in draw.trials if t in held_out) == ["a", "b"]
    assert len(splits(subject("s", trials), folds=12, **protocol)) == 12
    with pytest.raises(InputError, match="has 12 trials for 13 `folds`"):
        splits(subject("s", trials), folds=13, **protocol)
    with pytest.raises(InputError, match="too few trials of a class for `split: kfold`"):
        splits(subject("s", block("aaab")), folds=2, **protocol)


@pytest.mark.parametrize(
    ("old", "sources", "scored"),
    [("cd", [2, 5, 8], [0, 1, 3, 4, 6, 7]), ("ca", [0, 2, 4, 8], [1, 3, 6, 7])],
)
def test_tasks_share_no_trial(old, sources, scored):
    trials = block("abcaadbac")
    groups = [subject("s", trials, classes=classes) for classes in ("ab", old)]
    (split,) = splits(*groups, transfer="tasks", source_classes=list(old))
    assert_trials(
        split.sources[0], trials.task[sources], [old.index(trials.labels[t]) for t in sources]
    )
    assert_allclose(split.target.source.signal, trials.task[scored])


def test_trials_stored_by_class_are_shuffled_with_all_that_is_theirs():
    trials = block("aaaaabbbbb", ready_cut=True)
    prepared = subject("s", trials)
    cohort = Cohort(stored(prepared), Protocol(["a", "b"], seed=3))
    (found,), order = (
        cohort.sessions("s", signal=True),
        random_order(prepared.sessions[0].covariances, 3),
    )
    assert_trials(found.source, trials.task[order], (order // 5).tolist())
    assert (found.session, found.order, found.numbers.tolist()) == ("1", "shuffled", order.tolist())
    assert_equal(found.source.references, prepared.sessions[0].references)
    assert cohort.sessions("s")[0].source.signal is None


def test_the_classes_that_a_session_lacks():
    blocks = [block(labels, seed) for seed, labels in enumerate(["abc", "cd", "a", "bc", "a"])]
    blocks[4].task[:] = np.nan
    groups = [subject("s", *blocks, sessions="vwxyz", classes=classes) for classes in ("ab", "cd")]
    cohort = Cohort(stored(*groups), Protocol(["a", "b"], source_classes=["c", "d"]))
    assert cohort.lacking("s") == {"v": [], "w": [], "x": ["b"], "y": ["a", "d"], "z": list("abcd")}
    assert (cohort.complete_sessions("s"), cohort.channels) == (["v", "w"], tuple(NAMES))
    assert Cohort(stored(subject("t")), Protocol(["a", "b"])).channels == ()


def test_a_job_gets_the_splits_of_a_target_that_has_some(capsys):
    paths = stored(subject("s", block()), subject("t", block("ab", 1)), subject("u"))
    protocol = Protocol(["a", "b"], calibration=[2])
    assert load_splits(paths, protocol, "s", True)[0].target.source.signal.shape == (4, 4, 40)
    assert (
        load_splits(paths, protocol, "u", False) == load_splits(paths, protocol, "t", False) == []
    )
    assert capsys.readouterr().out.startswith("subject t: has too few trials of a")
    Path("check.json").write_text(json.dumps({"format": 1, "prepared": paths}))
    assert load_cohort("check.json", protocol).usable == ["s", "t"]
