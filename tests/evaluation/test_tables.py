"""Scores and the files that hold them."""

import gzip
import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from sklearn import metrics as reference

from mitransfer import InputError
from mitransfer.evaluation.outcomes import Outcome, read_outcomes, write_outcomes
from mitransfer.evaluation.tables import COLUMNS, metrics, write_tables
from support.running import SMALL, run_jobs, study_of, table
from support.samples import seeds

LABELS = np.array([0, 0, 1, 0, 1, 1, 0, 1, 0])


def test_scores_where_a_class_is_absent():
    assert metrics(np.array([0, 0, 1]), np.array([0, 2, 1]), 3) == pytest.approx([2 / 3, 0.75, 0.5])
    assert metrics(np.array([1, 1]), np.array([1, 1]), 2) == (1, 1, 0)


def outcome(**fields):
    arrays = {"trials": [3, 70_000], "labels": [0, 1], "predicted": [0, 0]}
    key = {"session": "s", "condition": "main", "selection": "none", "calibration": 2, "repeat": 1}
    return Outcome(**{**key, "chosen": {}, "seconds": 0.25, **arrays, **fields})


def tables_of(*targets):
    jobs = [{"target": t, "method": "M", "params": "{}", "path": f"{t}.npz"} for t in targets]
    paths = {name: Path(f"{name}.csv" + (".gz" if name == "choices" else "")) for name in COLUMNS}
    row = {column: column[-1] for column in reversed(COLUMNS["recordings"])}
    subjects = {t: {"used": t != "out", "recordings": [row | {"subject": t}]} for t in targets}
    write_tables(paths, ("e", "d"), ["ä", "b"], jobs, subjects)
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
        "recordings": [f"{subject},n,n,e,s,s,d,s,s,t" for subject in ("out", "01")],
    }


@pytest.mark.parametrize("target", ["empty", "absent"])
def test_no_table_is_written_without_a_targets_predictions(target):
    write_outcomes(Path("empty.npz"), [])
    assert read_outcomes(Path("empty.npz")) == []
    with pytest.raises(InputError, match=f"M has no predictions for target {target}.*{target}.npz"):
        tables_of(target)
    assert not Path("scores.csv").exists()


@given(seeds)
def test_metrics_are_scikit_learns(seed):
    labels, predicted = np.random.default_rng(seed).integers(0, 3, (2, 40))
    scorers = (
        reference.accuracy_score,
        reference.balanced_accuracy_score,
        reference.cohen_kappa_score,
    )
    assert metrics(labels, predicted, 3) == pytest.approx([s(labels, predicted) for s in scorers])


def test_tables_follow_the_contract_and_are_paired():
    methods = ["ea-csp", "REA-CSP", "SS-CSP", {"name": "RA-TS", "k": [2, 5]}]
    run_jobs(study_of(SMALL, calibration=[0, 6], repeats=2, oracle=True, methods=methods))
    scores, predictions = table(), table("predictions.csv.gz")
    key = ["target", "session", "method", "params", "selection", "calibration", "repeat"]
    assert list(scores) == [
        "experiment",
        "dataset",
        *key,
        "n_test",
        "accuracy",
        "balanced_accuracy",
        "kappa",
    ]
    assert list(predictions) == [*key, "trial", "label", "predicted"]
    assert set(scores.target) == {"01", "02", "03"}
    assert set(scores.params) == {"{}", '{"k": 2}', '{"k": 5}'}
    assert scores.groupby(["method", "calibration"]).selection.agg(set).to_dict() == {
        **{(name, size): {"none"} for name in ("EA-CSP", "RA-TS") for size in (0, 6)},
        ("REA-CSP", 0): {"sources", "test-labels"},
        ("REA-CSP", 6): {"calibration", "test-labels"},
        ("SS-CSP", 0): {"test-labels"},
        ("SS-CSP", 6): {"calibration", "test-labels"},
    }
    assert scores.groupby("calibration").repeat.nunique().to_dict() == {0: 1, 6: 2}
    assert (scores.n_test == 24 - scores.calibration).all()
    scored = predictions.groupby(key).trial.agg(tuple)
    assert (scored.groupby(["target", "calibration", "repeat"]).nunique() == 1).all()
    hits = (
        predictions.assign(hit=predictions.label == predictions.predicted).groupby(key).hit.mean()
    )
    np.testing.assert_allclose(scores.set_index(key).accuracy.sort_index(), hits)
    chosen = table("choices.csv.gz").groupby("method").chosen.first().map(json.loads).map(set)
    assert chosen.to_dict() == {"REA-CSP": {"lambda"}, "SS-CSP": {"sources"}, "RA-TS": {"trials"}}
