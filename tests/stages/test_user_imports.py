"""Which file a stage `mine.py:name` runs, when the working directory changes."""

import copy
import os
import pickle
import shutil
from pathlib import Path

import pytest

import mitransfer
from mitransfer.stages.user import imports, stage
from support.estimators import SOURCES, TARGET, fitted, no_warning

RECIPE = [{"mine.py:always": {"online": True}}]


def enter(folder, label=None):
    """Change to a new folder, whose `mine.py` predicts the class `label` for every trial."""
    folder.mkdir()
    os.chdir(folder)
    if label is not None:
        Path("mine.py").write_text(f"def always(task): return [{label}] * len(task.target)")


def as_in_a_new_process():
    stage._code_of.cache_clear()
    imports._modules.clear()


def test_a_new_estimator_runs_the_file_of_its_own_folder(tmp_path):
    for label, name in enumerate(["left", "right"]):
        enter(tmp_path / name, label)
        assert set(fitted(RECIPE).predict(TARGET.signal)) == {name}
        assert fitted(RECIPE).stream().predict(TARGET.signal[0]) == name


def test_a_fitted_estimator_keeps_its_file_when_the_folder_changes(tmp_path):
    enter(tmp_path / "first", 0)
    model = fitted(RECIPE)
    enter(tmp_path / "second", 1)
    assert set(model.predict(TARGET.signal)) == {"left"}
    assert str(tmp_path).encode() not in pickle.dumps(model)


def test_the_warning_about_groups_follows_the_file_of_the_folder(tmp_path):
    source = SOURCES[0]
    enter(tmp_path / "function", 0)
    with pytest.warns(UserWarning, match="no `groups`"):
        mitransfer.method(RECIPE).fit(source.signal, source.labels)
    enter(tmp_path / "estimator")
    Path("mine.py").write_text("from pyriemann.classification import MDM as always")
    with no_warning():
        mitransfer.method(RECIPE).fit(source.signal, source.labels)


@pytest.mark.parametrize("other", [None, 1])
def test_a_stream_keeps_its_file_when_the_folder_changes(other, tmp_path):
    enter(tmp_path / "first", 0)
    live = fitted(RECIPE).stream()
    live.predict(TARGET.signal[0])
    enter(tmp_path / "second", other)
    if other:
        assert fitted(RECIPE).stream().predict(TARGET.signal[0]) == "right"
    for stream in (copy.deepcopy(live), pickle.loads(pickle.dumps(live)), live):
        assert stream.predict(TARGET.signal[1]) == "left"
        stream.learn("right")
        assert stream.predict(TARGET.signal[2]) == "left"


@pytest.mark.parametrize("first_is_gone", [False, True])
@pytest.mark.parametrize("opened_before_entering", [False, True])
def test_a_pickled_stream_runs_the_file_beside_it(first_is_gone, opened_before_entering, tmp_path):
    enter(tmp_path / "first", 0)
    live = fitted(RECIPE).stream()
    live.predict(TARGET.signal[0])
    saved = pickle.dumps(live)
    as_in_a_new_process()
    enter(tmp_path / "second", 1)
    if first_is_gone:
        shutil.rmtree(tmp_path / "first")
    os.chdir(tmp_path if opened_before_entering else ".")
    live = pickle.loads(saved)
    os.chdir(tmp_path / "second")
    assert live.predict(TARGET.signal[1]) == "right"
    enter(tmp_path / "third", 0)
    live.learn("left")
    assert live.predict(TARGET.signal[2]) == "right"


@pytest.mark.parametrize(("name", "file"), [("mine.py:kept", "mine.py"), ("held_here.kept", None)])
def test_code_is_loaded_once_unless_it_is_loaded_again(name, file, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    Path(file or "held_here.py").write_text("kept = []")
    imports.load_code(name, file).append(1)
    assert imports.loaded_again(name, file) == []
    assert imports.load_code(name, file) == [1]
