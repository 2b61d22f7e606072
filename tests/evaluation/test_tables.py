"""Draws, scores and the files that hold them, against values worked out by hand."""

import gzip
from pathlib import Path

import numpy as np
import pytest

from mitransfer import InputError
from mitransfer.evaluation.calibration import class_shares, draw_calibration
from mitransfer.evaluation.metrics import metrics
from mitransfer.evaluation.oracle import on_test_labels
from mitransfer.evaluation.outcomes import Outcome, read_outcomes, write_outcomes
from mitransfer.evaluation.protocol import Protocol
from mitransfer.evaluation.tables import COLUMNS, write_tables
from mitransfer.seeds import generator

LABELS = np.array([0, 0, 1, 0, 1, 1, 0, 1, 0])


def draws(labels=LABELS, **keys):
    drawn = draw_calibration(labels, Protocol(["a", "b"], seed=4, **keys), "07")
    return [(draw.size, draw.repeat, draw.trials.tolist()) for draw in drawn]


def test_online_calibration_is_the_first_trials_of_each_class():
    assert class_shares(8, 3) == [3, 3, 2]
    assert draws(calibration=[5, 0], online=True) == [(0, 0, []), (5, 0, [0, 1, 2, 3, 4])]


def test_calibration_folds_take_turns_within_each_repeat():
    expected = [(0, 0, [])]
    for repeat in range(2):
        order = generator(4, "07", repeat).permutation(9).tolist()
        a, b = ([trial for trial in order if LABELS[trial] == label] for label in (0, 1))
        expected += [
            (4, 2 * repeat, sorted(a[:2] + b[:2])),
            (4, 2 * repeat + 1, sorted(a[2:4] + b[2:])),
        ]
    assert draws(calibration=[4, 0], calibration_folds=2, repeats=2) == expected


def test_calibration_must_leave_a_trial_of_each_class():
    assert len(draws(calibration=[7])) == 10
    with pytest.raises(InputError, match=r"of b \(4\) to give 4 to `calibration` 8 and keep"):
        draws(calibration=[8])
    with pytest.raises(InputError, match=r"of a \(5\) to give 3 .* 6 in each of 2 `calibration_"):
        draws(calibration=[6], calibration_folds=2)
    with pytest.raises(InputError, match=r"of b \(0\)"):
        draws(np.zeros(5, int), calibration=[2])
    assert draws(np.zeros(5, int)) == [(0, 0, [])]


def test_scores_where_a_class_is_absent():
    assert metrics(np.array([0, 0, 1]), np.array([0, 2, 1]), 3) == pytest.approx([2 / 3, 0.75, 0.5])
    assert metrics(np.array([1, 1]), np.array([1, 1]), 2) == (1, 1, 0)


def test_the_oracle_judges_on_the_scored_trials_alone():
    scorer = on_test_labels(np.array([1, 2, 3, 4]), np.array([0, 1, 0, 0]))
    assert scorer("task", {"task": LABELS}.get) == 0.75


def outcome(**fields):
    arrays = {"trials": [3, 70_000], "labels": [0, 1], "predicted": [0, 0]}
    key = {"session": "s", "condition": "main", "selection": "none", "calibration": 2, "repeat": 1}
    return Outcome(**{**key, "chosen": {}, "seconds": 0.25, **arrays, **fields})


def tables_of(*targets):
    jobs = [{"target": t, "method": "M", "params": "{}", "path": f"{t}.npz"} for t in targets]
    paths = {name: Path(f"{name}.csv" + (".gz" if name == "choices" else "")) for name in COLUMNS}
    write_tables(
        paths, ("e", "d"), ["ä", "b"], jobs, {target: target != "out" for target in targets}
    )
    return {name: path.read_bytes() for name, path in paths.items()}


def test_each_outcome_goes_to_its_tables():
    control = outcome(condition="unlabelled", unlabelled=5, trials=[1], labels=[1], predicted=[1])
    write_outcomes(Path("01.npz"), [control, outcome(chosen={"é": 1})])
    tables = tables_of("out", "01")
    assert tables["choices"][3:8] == bytes(5), "the gzip header holds a name or a time"
    tables["choices"] = gzip.decompress(tables["choices"])
    key = "01,s,M,{},none,2,1"
    assert {name: text.decode().split("\n")[1:-1] for name, text in tables.items()} == {
        "scores": [f"e,d,{key},2,0.5,0.5,0.0"],
        "predictions": [f"{key},3,ä,ä", f"{key},70000,b,ä"],
        "choices": [f'{key},"{{""é"": 1}}"'],
        "controls": [f"unlabelled,5,{key},1,1.0,1.0,0.0"],
        "timings": [f"{key},0.250000"],
    }


@pytest.mark.parametrize("target", ["empty", "absent"])
def test_no_table_is_written_without_a_targets_predictions(target):
    write_outcomes(Path("empty.npz"), [])
    assert read_outcomes(Path("empty.npz")) == []
    with pytest.raises(InputError, match=f"M has no predictions for target {target}.*{target}.npz"):
        tables_of(target)
    assert not Path("scores.csv").exists()
