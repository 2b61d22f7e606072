"""What users wrote against a release, and stored with it, still works.

See docs/how-to/contribute.md.
"""

import io
import json
import pickle
import re
import runpy
import shlex
import shutil
import sys
import tarfile
from dataclasses import dataclass, field, replace
from functools import cached_property
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from packaging.version import Version

from mitransfer.cli.main import main
from mitransfer.methods.catalogue import catalogue, lookup
from released import surface
from support.networks import needs_deep
from support.running import finished, mitransfer, save, table


@dataclass
class Release:
    """A folder of tests/released, and where today's code differs from it on purpose."""

    commit: str
    # Today's name of each method whose name has passed to another recipe.
    renamed: dict = field(default_factory=dict)
    # Experiments of every_key.yaml whose numbers were wrong. Their rows must still be there.
    corrected: tuple = ()
    # Methods whose numbers were wrong, with the settings that give those numbers still.
    corrected_methods: dict = field(default_factory=dict)
    # Whether its report computed confidence intervals as today's does.
    same_statistics: bool = True

    @property
    def folder(self):
        return Path(__file__).parent / "released" / self.commit

    @cached_property
    def commands(self):
        return yaml.safe_load((self.folder / "commands.yaml").read_text())

    @cached_property
    def surface(self):
        return json.loads((self.folder / "surface.json").read_text())

    @cached_property
    def programs(self):
        return sorted(path.stem for path in self.folder.glob("*program.py"))

    @cached_property
    def pickles(self):
        """The content of each file in the archive, by name."""
        with tarfile.open(self.folder / "pickles.tar.xz") as archive:
            return {Path(file.name).name: archive.extractfile(file).read() for file in archive}

    @property
    def pickled(self):
        return [name.removesuffix(".pickle") for name in self.pickles if name.endswith(".pickle")]

    def unpack(self):
        shutil.copytree(self.folder, ".", dirs_exist_ok=True)
        with tarfile.open("files.tar.xz") as archive:
            archive.extractall(filter="data")
        for decoder in Path("released").glob("*.npz"):
            shutil.copy(decoder, ".")


# Oldest first. A release's fixtures use what it adds to those before it.
RELEASES = [
    Release(
        "48c6be3", {"Auto": "Auto-1"}, ("kfold",), {"MFAR": {"gamma": 1}}, same_statistics=False
    ),
    Release("9273196"),
]
# The target `scores` writes these, though not every release did.
SCORES = [
    "scores.csv",
    "predictions.csv.gz",
    "choices.csv.gz",
    "controls.csv",
    "timings.csv",
    "recordings.csv",
]
FULL_RUN = [*SCORES, "labels_saved.csv", "confounds.csv"]
KEY = ["target", "session", "method", "params", "selection", "calibration", "repeat"]
# Tables of the report that hold run times, or warnings in words.
NOT_REPEATABLE = ("times.csv", "checks.csv")
# Not the end of a name, as in Auto-1.
NUMBER = re.compile(r"(?<![\w-])[-−]?\d+(?:\.\d+)?")


def commit_of(value):
    return value.commit if isinstance(value, Release) else None


every_release = pytest.mark.parametrize("release", RELEASES, ids=commit_of)


def each(names_of):
    """Run a test for every `case` of every release. A network has that word in its name."""
    cases = [
        pytest.param(release, name, marks=[needs_deep] if "network" in name else [])
        for release in RELEASES
        for name in names_of(release)
    ]
    return pytest.mark.parametrize(("release", "case"), cases, ids=commit_of)


def skip_networks_of_newer_libraries(release, case):
    """An older PyTorch or skorch need not open the release's networks, nor train the same ones."""
    if "network" in case:
        versions = json.loads(release.pickles["versions.json"])
        for library in ("torch", "skorch"):
            if Version(version(library)).release < Version(versions[library]).release:
                pytest.skip(f"the release's networks are from {library} {versions[library]}")


def assert_same_rows(release, results, released, experiment, names=SCORES):
    """Today's tables may have more columns, and more kinds of control."""
    stored = [name for name in names if Path(released, experiment, name).is_file()]
    assert "scores.csv" in stored
    for name in stored:
        today, then = table(name, experiment, results), table(name, experiment, released)
        assert set(then) <= set(today), name
        if "method" in then:
            then["method"] = then.method.replace(release.renamed)
        if name == "controls.csv":
            today = today[today.control.isin(then.control)]
        columns = KEY if experiment in release.corrected or name == "timings.csv" else list(then)
        today, then = (t[columns].sort_values(columns, ignore_index=True) for t in (today, then))
        pd.testing.assert_frame_equal(today, then, check_dtype=False, obj=f"{experiment}/{name}")


def assert_same_report_tables(results, released):
    """The same columns, with the same numbers. A cell's words may change."""

    def numbers(path):
        cells = pd.read_csv(path, dtype=str, keep_default_na=False)
        return cells.map(lambda cell: " ".join(NUMBER.findall(cell)))

    paths = [*Path(released).glob("*/tables/*.csv"), *Path(released).glob("_overview/**/*.csv")]
    assert paths
    for path in paths:
        today, then = numbers(Path(results, path.relative_to(released))), numbers(path)
        assert set(then) <= set(today), path
        if path.name not in NOT_REPEATABLE:
            pd.testing.assert_frame_equal(today[list(then)], then, obj=str(path))


def assert_same_files(results, released):
    names = [path.relative_to(released) for path in contents(released)]
    kept = [name for name in names if name.parts[0] not in ("_cache", "_logs")]
    assert not [name for name in kept if not Path(results, name).is_file()]


def assert_predicts_as_released(release, output):
    main(["predict", *shlex.split(release.commands["predict"][output]), "--output", output])
    today, then = pd.read_csv(output), pd.read_csv(Path("released", output))
    assert then.predicted.nunique() == 2
    pd.testing.assert_frame_equal(today[list(then)], then, atol=2e-4)


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def experiments_of(study):
    return yaml.safe_load(Path(study).read_text())["experiments"]


def study_of_main(release, **changes):
    """The study of the released results folder, without its other experiment."""
    study = yaml.safe_load(Path("study.yaml").read_text())
    kept = study["experiments"]["main"]
    methods = [release.renamed.get(name, name) for name in kept["methods"]]
    return save({**study, "experiments": {"main": {**kept, "methods": methods, **changes}}})


def missing(then, today, place=""):
    """What `today` lacks of `then`, or has otherwise."""
    if not isinstance(then, dict) or not isinstance(today, dict):
        return [] if then == today else [f"{place}: {then} became {today}"]
    return [m for k in then for m in missing(then[k], today.get(k, "nothing"), f"{place}/{k}")]


def up_to(release):
    return RELEASES[: RELEASES.index(release) + 1]


@every_release
def test_flags_keys_defaults_and_recipes_are_kept(release):
    # In a process of its own, since this one has other defaults for networks.
    today = json.loads(finished([sys.executable, surface.__file__]))
    today["methods"] |= {name: today["methods"][now] for name, now in release.renamed.items()}
    for name, settings in release.corrected_methods.items():
        today["methods"][name]["recipe"] = str(lookup(name).recipe.with_params(settings))
    assert not missing(release.surface, today)


@every_release
def test_the_fixtures_use_every_key_and_flag(release):
    folders = [earlier.folder for earlier in up_to(release)]
    studies = "".join(path.read_text() for folder in folders for path in folder.glob("*.yaml"))
    keys = {key for section in release.surface["keys"].values() for key in section}
    assert not [key for key in keys if not re.search(rf"\b{key}:", studies)]
    for command, outputs in release.commands.items():
        lines = [line for earlier in up_to(release) for line in earlier.commands[command].values()]
        flags = set(release.surface["flags"][command]) - {"-h", "--help", "-o", "--output"}
        assert outputs and flags <= set(" ".join(lines).split())


@every_release
def test_the_programs_use_every_method_and_stage_parameter(release):
    parameters, methods = set(), set()
    for earlier in up_to(release):
        earlier.unpack()
        for program in earlier.programs:
            for recipe in runpy.run_path(f"{program}.py")["RECIPES"].values():
                given = [pair for item in recipe if isinstance(item, dict) for pair in item.items()]
                parameters |= {(stage, key) for stage, values in given for key in values}
            rows, run = earlier.surface["methods"], np.load(f"released/{program}.npz")
            methods |= {(name, row["recipe"]) for name, row in rows.items() if name in run}
    stages, rows = release.surface["stages"], release.surface["methods"]
    assert {(stage, key) for stage in stages for key in stages[stage]} <= parameters
    assert {(name, row["recipe"]) for name, row in rows.items()} <= methods


def test_every_method_that_runs_online_has_a_pickled_stream():
    latest = RELEASES[-1]
    online = {f"stream {name}" for name, row in latest.surface["methods"].items() if row["online"]}
    assert online <= {name.replace("network ", "") for name in latest.pickled}


@each(lambda release: release.programs)
def test_the_programs_give_the_same_predictions(release, case, monkeypatch):
    skip_networks_of_newer_libraries(release, case)
    release.unpack()
    for name, settings in release.corrected_methods.items():
        released = replace(lookup(name), recipe=lookup(name).recipe.with_params(settings))
        monkeypatch.setitem(catalogue(), name, released)
    today = runpy.run_path(f"{case}.py")["outputs"](release.renamed)
    then = np.load(f"released/{case}.npz")
    assert set(today) == set(then)
    assert not [name for name in then if not np.allclose(today[name], then[name], atol=1e-4)]


@pytest.mark.filterwarnings("ignore::UserWarning:<run_path>")
@each(lambda release: release.pickled)
def test_a_pickle_opens_and_goes_on_to_the_same_scores(release, case):
    skip_networks_of_newer_libraries(release, case)
    for code in release.folder.glob("*.py"):
        shutil.copy(code, ".")
    opened = pickle.loads(release.pickles[f"{case}.pickle"])
    today = runpy.run_path("pickled.py")["continued"](case, opened)
    then = np.load(io.BytesIO(release.pickles[f"{case}.npy"]))
    np.testing.assert_allclose(today, then, atol=1e-5, equal_nan=False, strict=True)


@each(lambda release: release.commands["predict"])
def test_decoders_predict_as_before(release, case):
    skip_networks_of_newer_libraries(release, case)
    release.unpack()
    assert_predicts_as_released(release, case)


@every_release
def test_fit_makes_a_decoder_that_predicts_as_before(release):
    release.unpack()
    main(["fit", *shlex.split(release.commands["fit"]["tuned.npz"]), "-o", "tuned.npz"])
    assert_predicts_as_released(release, "tuned.csv")


def test_the_commands_for_getting_started():
    RELEASES[0].unpack()
    assert re.match(r"\d+\.\d+", surface.printed("--version"))
    assert "769" in surface.printed("inspect", "data")
    main(["init", "data", "--output", "drafted.yaml"])
    assert "data/sub-{subject}.npz" in Path("drafted.yaml").read_text()
    main(["init", "-o", "simulated.yaml"])
    assert "simulated:" in Path("simulated.yaml").read_text()


@pytest.mark.parametrize(
    ("release", "flags"),
    [(RELEASES[0], "--dry-run"), (RELEASES[1], "-n --verbose")],
    ids=commit_of,
)
def test_a_study_with_downloads_is_planned(release, flags):
    release.unpack()
    output = mitransfer("run", "downloads.yaml", "--cores", 1, *flags.split())
    assert "download" in output.lower()
    assert ("Building DAG of jobs" in output) == ("--verbose" in flags)


@every_release
def test_a_study_with_every_key_gives_the_same_results(release):
    release.unpack()
    mitransfer("run", "every_key.yaml", "--cores", 1, "--keep-going", "scores")
    for name in experiments_of("every_key.yaml"):
        assert_same_rows(release, "every_key", "released/every_key", name)


@each(lambda release: [path.stem for path in release.folder.glob("report.yaml")])
def test_a_full_run_gives_the_same_files_and_tables(release, case):
    release.unpack()
    mitransfer("run", f"{case}.yaml", "--cores", 1)
    assert_same_files(case, f"released/{case}")
    assert_same_report_tables(case, f"released/{case}")
    for name in experiments_of(f"{case}.yaml"):
        assert_same_rows(release, case, f"released/{case}", name, FULL_RUN)


@every_release
def test_a_run_in_a_released_results_folder_loses_and_misreads_nothing(release):
    release.unpack()
    shutil.copytree("results", "released/results")
    notes = [Path("results", folder, "notes.txt") for folder in ("", "main", "_cache")]
    for note in notes:
        note.write_text("mine")
    left_behind = contents("results/live")

    mitransfer("run", study_of_main(release), "--cores", 1)
    assert_same_rows(release, "results", "released/results", "main", FULL_RUN)
    assert_same_files("results", "released/results")
    if release.same_statistics:
        assert_same_report_tables("results", "released/results")
    assert contents("results/live") == left_behind
    assert [note.read_text() for note in notes] == ["mine"] * 3


@every_release
def test_a_changed_study_gets_no_rows_from_a_released_cache(release):
    release.unpack()
    mitransfer("run", study_of_main(release, calibration=6), "--cores", 1, "scores")
    assert set(table().calibration) == {6}
    assert_same_rows(release, "results", "released/recalibrated", "main")


@every_release
def test_clean_removes_a_released_cache_that_is_not_needed_and_nothing_else(release):
    release.unpack()
    Path("results/_cache/notes.txt").write_text("mine")
    study, before = study_of_main(release, window=[0.5, 1.25]), contents("results")
    cached = set(Path("results/_cache").rglob("*.npz"))
    assert cached

    for flag in ("-n", "--dry-run"):
        assert cached <= set(map(Path, mitransfer("clean", study, flag).splitlines()))
    assert contents("results") == before
    mitransfer("clean", study)
    removed = set(before) - set(contents("results"))
    assert cached <= removed
    assert {path.parts[1] for path in removed} == {"_cache", "_logs"}
    assert Path("results/_cache/notes.txt").read_text() == "mine"
