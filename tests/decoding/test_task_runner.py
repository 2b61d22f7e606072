"""The one path that the workflow, the estimator, the stream and `mitransfer predict` share."""

import ast
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_equal

import mitransfer
from mitransfer import InputError
from mitransfer.methods import task_runner
from mitransfer.methods.catalogue import lookup
from mitransfer.methods.task_channels import numbered_channels, on_channels, shared_channels
from mitransfer.methods.task_guards import (
    CalibrationError,
    ChannelError,
    MissingClassError,
    NeedsLabelsError,
    NeedsRestError,
    NeedsSignalError,
    OfflineOnlyError,
    TaskError,
    remedies,
)
from mitransfer.methods.task_runner import TaskRunner
from mitransfer.stages.task import Domain
from support.decoders import FILES, predicted
from support.running import ROOT, run_jobs, study_of
from support.samples import method_of, source

SOURCES, TARGET = (source(0), source(1)), source(9)
NAMES = TARGET.channels


def runner(name="RA", **fields):
    given = {"n_classes": 2, "online": False, "seed": 0, **fields}
    return TaskRunner(method=method_of(name), title=name, needs=lookup(name).recipe, **given)


def named(*channels):
    return replace(source(5, channels=len(channels)), channels=channels)


@pytest.mark.parametrize(
    ("owner", "guard"), [(task_runner, "check_trials"), (TaskRunner, "check_labels")]
)
def test_a_guard_that_is_added_once_holds_in_all_four(recordings, fit, monkeypatch, owner, guard):
    fit(methods=["RA"])
    model = mitransfer.load("decoder.npz")
    trials = 1e-5 * np.random.default_rng(0).normal(size=(12, 6, 100))
    live = model.stream()
    live.predict(trials[0])

    def refuse(*arguments, **keywords):
        raise TaskError("the new guard refuses.")

    monkeypatch.setattr(owner, guard, refuse)
    # A running stream meets its trials in `predict`, and its labels in `learn`.
    in_stream = {
        "check_trials": lambda: live.predict(trials[1]),
        "check_labels": lambda: live.learn("left_hand"),
    }
    for call in (
        lambda: run_jobs(study_of(FILES, methods=["CSP"])),
        lambda: model.predict(trials),
        model.stream,
        in_stream[guard],
        predicted,
    ):
        with pytest.raises((InputError, SystemExit), match="the new guard refuses"):
            call()


def bypasses(path):
    """The lines that construct a `Task`, or that run a method or its steps without the runner."""
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.alias) and node.name == "Task" and node.asname:
            yield node.lineno
        if isinstance(node, ast.Call):
            *owners, name = ast.unparse(node.func).split(".")
            of_method = name == "predict" and "method" in "".join(owners).lower()
            if name in ("Task", "Pipeline") or of_method:
                yield node.lineno


def test_nothing_outside_methods_and_stages_constructs_a_task_or_runs_a_method():
    package = ROOT / "lib" / "mitransfer"
    assert len(list(bypasses(package / "methods" / "task_runner.py"))) == 3
    inside = {*(package / "methods").rglob("*.py"), *(package / "stages").rglob("*.py")}
    outside = {*package.rglob("*.py"), *(ROOT / "scripts").glob("*.py")} - inside
    assert not [f"{path}:{line}" for path in outside for line in bypasses(path)]


def test_a_task_has_the_calibration_labels_alone():
    task = runner(seed=4, online=True).task(SOURCES, TARGET, {7: 0, 2: 1})
    assert type(task.target) is Domain
    assert_equal([task.calibration, task.calibration_labels], [[2, 7], [1, 0]])
    assert (task.n_classes, task.online, task.seed) == (2, True, 4)


def test_what_matches_already_keeps_its_identity_for_memoisation():
    one, other = (runner().task(SOURCES, TARGET, known) for known in ({}, {0: 1}))
    assert one.sources is other.sources is SOURCES
    assert one.target is other.target


@pytest.mark.parametrize(
    ("name", "fields", "target", "calibration", "error"),
    [
        ("PSD-SVM", {}, {"signal": None}, {0: 0, 1: 1}, NeedsSignalError),
        ("PSD-SVM", {}, {"sfreq": None}, {0: 0, 1: 1}, NeedsSignalError),
        ("RA-SCM", {}, {"rest": None}, {}, NeedsRestError),
        ("MEKT-R", {"online": True}, {}, {}, OfflineOnlyError),
        ("RA", {}, {"channels": ("C3", *"wxyz")}, {}, ChannelError),
        ("RA", {}, {}, {24: 0}, CalibrationError),
        ("RA", {}, {}, {-1: 0}, CalibrationError),
        ("RA", {}, {}, {0: 2}, CalibrationError),
        ("SS-CSP", {}, {}, {}, NeedsLabelsError),
        ("CSP-SVM", {}, {}, {}, NeedsLabelsError),
        ("RA", {"fewest_classes": 2}, {}, {0: 1, 1: 1}, MissingClassError),
    ],
)
def test_each_guard_has_its_error_which_takes_a_remedy(name, fields, target, calibration, error):
    with pytest.raises(error, match=r"\w\)?\. Do this\.$"), remedies({error: "Do this."}):
        runner(name, **fields).predict(SOURCES, replace(TARGET, **target), calibration)


def test_a_scorer_replaces_unbiased_selection_but_not_the_labels_to_train_on():
    def scorer(task, predict):
        return np.mean(predict(task) == TARGET.labels)

    assert runner("SS-CSP").predict(SOURCES, TARGET, {}, scorer=scorer).scores.shape == (24, 2)
    with pytest.raises(NeedsLabelsError):
        runner("CSP-SVM").predict(SOURCES, TARGET, {}, scorer=scorer)


def test_lacking_channels_are_dropped_from_the_sources_with_a_warning():
    said = []
    task = runner(warn=said.append).task(SOURCES, named("c4", "O1", "c3"), {})
    assert {session.channels for session in (*task.sources, task.target)} == {("C3", "C4")}
    assert said == ["the trials lack Cz, Fz, Pz; the other channels are used."]


def test_sources_that_have_passed_the_first_stages_leave_the_target_its_channels():
    plain = runner()
    passed = replace(plain, method=replace(plain.method, sources_passed=1))
    assert passed.task((named("C3", "C4"),), TARGET, {}).target.channels == NAMES


def test_unnamed_channels_match_by_position_only_on_request():
    said, unnamed = [], named(*numbered_channels(5))
    task = runner(by_position=True, warn=said.append).task(SOURCES, unnamed, {})
    assert task.target.channels == NAMES
    assert len(said) == 1 and "name no channels" in said[0]
    with pytest.raises(ChannelError):
        runner().task(SOURCES, unnamed, {})
    pair = [unnamed, named(*numbered_channels(3))]
    assert shared_channels(pair) == numbered_channels(3)
    with pytest.raises(ChannelError, match="different channels"):
        shared_channels(pair, by_position=True)
    with pytest.raises(ChannelError, match="different channels"):
        on_channels(unnamed, ("ch1", "ch2"), by_position=True)


def test_channels_are_matched_by_name():
    other = named("c4", "O1", "O2", "c3")
    assert shared_channels([TARGET, TARGET]) == NAMES
    assert shared_channels([TARGET, other]) == ("C3", "C4")
    picked = on_channels(other, ("C3", "C4"))
    assert picked.channels == ("C3", "C4")
    assert_equal(picked.signal, other.signal[:, [3, 0]])
    assert on_channels(TARGET, NAMES) is TARGET
    with pytest.raises(ChannelError, match=r"\(C3, C4, Cz, Fz, Pz; c4, O1, O2, c3\)"):
        on_channels(other, NAMES)
    assert shared_channels([TARGET, named("C3", *"xyz")], fewest=1) == ("C3",)
    with pytest.raises(ChannelError, match="different channels"):
        shared_channels([TARGET, named("C3", *"xyz")])
