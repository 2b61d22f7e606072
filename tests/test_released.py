"""What users wrote against a release, and stored with it, still works. See docs/how-to/contribute.md."""

import json
import re
import runpy
import shlex
import shutil
import tarfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from mitransfer.cli.main import main
from mitransfer.methods.catalogue import catalogue, lookup
from released.surface import printed, surface
from support.running import mitransfer, save, table

RELEASE = Path(__file__).parent / "released" / "format-1"
COMMANDS = yaml.safe_load((RELEASE / "commands.yaml").read_text())
SURFACE = json.loads((RELEASE / "surface.json").read_text())
# Today's name of each released method whose name has passed to another recipe.
RENAMED = {"Auto": "Auto-1"}
# Experiments of every_key.yaml whose released numbers were wrong. Their rows must still be there.
CORRECTED = {"kfold"}
# Methods whose released numbers were wrong, with the settings that give those numbers still.
CORRECTED_METHODS = {"MFAR": {"gamma": 1}}
KEY = ["target", "session", "method", "params", "selection", "calibration", "repeat"]
TABLES = ["scores.csv", "predictions.csv.gz", "choices.csv.gz", "controls.csv", "timings.csv"]


@pytest.fixture(autouse=True)
def released_folder(scratch):
    shutil.copytree(RELEASE, ".", dirs_exist_ok=True)
    with tarfile.open("files.tar.xz") as archive:
        archive.extractall(filter="data")
    for decoder in Path("released").glob("*.npz"):
        shutil.copy(decoder, ".")


def assert_same_rows(results, released, experiment, numbers=True):
    """Today's tables may have more columns, and more kinds of control."""
    for name in TABLES:
        today, then = table(name, experiment, results), table(name, experiment, released)
        assert set(then) <= set(today), name
        then["method"] = then.method.replace(RENAMED)
        if name == "controls.csv":
            today = today[today.control.isin(then.control)]
        columns = list(then) if numbers and name != "timings.csv" else KEY
        today, then = (t[columns].sort_values(columns, ignore_index=True) for t in (today, then))
        pd.testing.assert_frame_equal(today, then, check_dtype=False, obj=f"{experiment}/{name}")


def assert_predicts_as_released(output):
    main(["predict", *shlex.split(COMMANDS["predict"][output]), "--output", output])
    today, then = pd.read_csv(output), pd.read_csv(Path("released", output))
    assert then.predicted.nunique() == 2
    pd.testing.assert_frame_equal(today[list(then)], then, atol=2e-4)


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def study_of_main(**changes):
    """The study of the released results folder, without its other experiment."""
    study = yaml.safe_load(Path("study.yaml").read_text())
    kept = study["experiments"]["main"]
    methods = [RENAMED.get(name, name) for name in kept["methods"]]
    return save({**study, "experiments": {"main": {**kept, "methods": methods, **changes}}})


def missing(then, today, place=""):
    """What `today` lacks of `then`, or has otherwise."""
    if not isinstance(then, dict) or not isinstance(today, dict):
        return [] if then == today else [f"{place}: {then} became {today}"]
    return [m for k in then for m in missing(then[k], today.get(k, "nothing"), f"{place}/{k}")]


def test_flags_keys_defaults_and_recipes_are_kept():
    today = json.loads(json.dumps(surface()))
    today["methods"] |= {name: today["methods"][current] for name, current in RENAMED.items()}
    for name, settings in CORRECTED_METHODS.items():
        today["methods"][name]["recipe"] = str(lookup(name).recipe.with_params(settings))
    assert not missing(SURFACE, today)


def test_the_fixtures_use_every_key_stage_parameter_and_flag():
    studies = "".join(path.read_text() for path in RELEASE.glob("*.yaml"))
    keys = {key for section in SURFACE["keys"].values() for key in section}
    assert not [key for key in keys if not re.search(rf"\b{key}:", studies)]
    recipes = runpy.run_path("program.py")["RECIPES"].values()
    used = {n: set(p) for r in recipes for s in r if isinstance(s, dict) for n, p in s.items()}
    assert used == {name: set(params) for name, params in SURFACE["stages"].items() if params}
    for command, outputs in COMMANDS.items():
        flags = set(SURFACE["flags"][command]) - {"-h", "--help", "-o", "--output"}
        assert flags <= set(" ".join(outputs.values()).split())


def test_the_program_gives_the_same_predictions(monkeypatch):
    for name, settings in CORRECTED_METHODS.items():
        released = replace(lookup(name), recipe=lookup(name).recipe.with_params(settings))
        monkeypatch.setitem(catalogue(), name, released)
    today, then = runpy.run_path("program.py")["outputs"](RENAMED), np.load("released/program.npz")
    assert set(today) == set(then)
    assert not [name for name in then if not np.allclose(today[name], then[name], atol=1e-4)]


@pytest.mark.parametrize("output", COMMANDS["predict"])
def test_decoders_predict_as_before(output):
    assert_predicts_as_released(output)


def test_fit_makes_a_decoder_that_predicts_as_before():
    main(["fit", *shlex.split(COMMANDS["fit"]["tuned.npz"]), "-o", "tuned.npz"])
    assert_predicts_as_released("tuned.csv")


def test_the_commands_for_getting_started():
    assert re.match(r"\d+\.\d+", printed("--version"))
    assert "769" in printed("inspect", "data")
    main(["init", "data", "--output", "drafted.yaml"])
    assert "data/sub-{subject}.npz" in Path("drafted.yaml").read_text()
    main(["init", "-o", "simulated.yaml"])
    assert "simulated:" in Path("simulated.yaml").read_text()


def test_a_study_with_downloads_is_planned():
    assert "download" in mitransfer("run", "downloads.yaml", "--cores", 1, "--dry-run")


def test_a_study_with_every_key_gives_the_same_results():
    mitransfer("run", "every_key.yaml", "--cores", 1, "--keep-going", "scores")
    for name in yaml.safe_load(Path("every_key.yaml").read_text())["experiments"]:
        assert_same_rows("every_key", "released/every_key", name, numbers=name not in CORRECTED)


def test_a_run_in_a_released_results_folder_loses_and_misreads_nothing():
    shutil.copytree("results", "released/results")
    notes = [Path("results", folder, "notes.txt") for folder in ("", "main", "_cache")]
    for note in notes:
        note.write_text("mine")
    left_behind = contents("results/live")

    mitransfer("run", study_of_main(), "--cores", 1)
    assert_same_rows("results", "released/results", "main")
    for path in contents("released/results"):
        name = path.relative_to("released/results")
        assert name.parts[0] in ("_cache", "_logs") or Path("results", name).is_file()
    assert contents("results/live") == left_behind
    assert [note.read_text() for note in notes] == ["mine"] * 3


def test_a_changed_study_gets_no_rows_from_a_released_cache():
    mitransfer("run", study_of_main(calibration=6), "--cores", 1, "scores")
    assert set(table().calibration) == {6}
    assert_same_rows("results", "released/recalibrated", "main")
