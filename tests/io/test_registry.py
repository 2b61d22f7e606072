"""A file format is one module, which reading, planning, `init` and `inspect` all learn of."""

import importlib
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from mitransfer import InputError
from mitransfer.cli.main import main
from mitransfer.io import formats
from mitransfer.io.files import read_file
from mitransfer.io.recording import Reading
from mitransfer.io.registry import format_of, registered
from mitransfer.workflow.plan import Plan
from support.running import plan_of, run_jobs, study_of, table
from support.samples import raw

TOY = """
from mitransfer.io.registry import SignalFormat

def read(path, reading):
    import numpy as np
    from mitransfer.io.recording import Cues, Recording

    onsets, markers = np.loadtxt(path.with_suffix(".cues"), str).T
    cues = {"toy": Cues.of(onsets.astype(float), markers)}
    return Recording("continuous", np.loadtxt(path), cues, 128, ["C3", "C4", "Cz", "Pz"])

FORMATS = [SignalFormat(name="Toy", endings=(".toy",), companion_endings=(".cues",), read=read)]
"""
MODULES = sorted(Path(formats.__file__).parent.glob("[!_]*.py"))


@pytest.fixture
def add_format(monkeypatch):
    """Put a module among those of `formats`, as if it lay in that folder."""
    folder = Path("more_formats").absolute()
    folder.mkdir()
    monkeypatch.setattr(formats, "__path__", [*formats.__path__, str(folder)])

    def add(source):
        (folder / "toy.py").write_text(source)
        importlib.invalidate_caches()
        registered.cache_clear()

    yield add
    sys.modules.pop("mitransfer.io.formats.toy", None)
    registered.cache_clear()


def save_toy(subject):
    recording = raw(subject)
    Path("lab").mkdir(exist_ok=True)
    np.savetxt(f"lab/sub-{subject}.toy", recording.get_data()[:4] * 1e6)
    cues = zip(recording.annotations.onset, recording.annotations.description, strict=True)
    Path(f"lab/sub-{subject}.cues").write_text("".join(f"{128 * t} {name}\n" for t, name in cues))


def epochs_files(plan):
    return sorted(job.outputs[0] for job in plan.jobs["epochs"].values())


def test_a_new_format_is_inspected_drafted_and_run(add_format, capsys):
    save_toy(1)
    save_toy(2)
    with pytest.raises(SystemExit, match="holds no recording"):
        main(["inspect", "lab"])
    add_format(TOY)
    main(["inspect", "lab"])
    main(["init", "lab"])
    shown = capsys.readouterr().out
    assert shown.count("in 'toy'") == 2
    assert ".cues" not in shown
    run_jobs(Plan.load([Path("study.yaml")], {"experiments": {"main": {"methods": ["RA"]}}}))
    assert dict(zip(table().target, table().n_test, strict=True)) == {"1": 12, "2": 12}


def test_an_edit_to_a_new_formats_companion_reruns_that_subject(add_format):
    add_format(TOY)
    save_toy(1)
    save_toy(2)
    study = study_of({"files": "lab/sub-{subject}.toy"})
    before = epochs_files(plan_of(study))
    with Path("lab/sub-2.cues").open("a") as file:
        file.write("10 rest\n")
    assert len(set(before) - set(epochs_files(plan_of(study)))) == 1


def test_a_new_container_of_arrays_needs_only_its_loader(add_format):
    add_format(
        "import json, numpy\nfrom mitransfer.io.registry import ArrayFormat\n"
        "def load(path):\n"
        "    return {k: numpy.array(v) for k, v in json.loads(path.read_text()).items()}\n"
        "FORMATS = [ArrayFormat(name='JSON', endings=('.json',), load=load)]"
    )
    Path("a.json").write_text(f'{{"x": {np.ones((3, 2, 50)).tolist()}, "y": [1, 2, 1], "fs": 100}}')
    recording = read_file(Path("a.json"), Reading())
    assert (recording.data.shape, recording.cues["labels"].markers) == ((3, 2, 50), list("121"))


def test_two_formats_cannot_claim_one_ending(add_format):
    add_format(TOY.replace(".toy", ".dat"))
    with pytest.raises(RuntimeError, match=r"BCI2000 and Toy claim the same ending, \.dat"):
        registered()


def test_the_longest_ending_wins(add_format):
    add_format(TOY.replace(".toy", ".gz"))
    assert [format_of(Path(name)).name for name in ("a.fif.gz", "a.gz")] == ["FIF", "Toy"]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("a.cnt", r"unknown ending\. These are read: \.bdf, .*\.xlsx"),
        ("a.dat", r"not a BCI2000 file.*\.vhdr"),
        ("a.xls", "Save the sheet as CSV"),
    ],
)
def test_a_file_of_another_format_gets_advice(name, message):
    Path(name).write_text("something")
    with pytest.raises(InputError, match=message):
        read_file(Path(name), Reading())


@pytest.mark.parametrize("module", MODULES, ids=lambda path: path.stem)
def test_an_edit_to_a_reader_reruns_preparation(module, monkeypatch):
    for subject in (1, 2):
        Path(f"s{subject}.edf").touch()
    study = study_of({"files": "s{subject}.edf"})
    before, read = epochs_files(plan_of(study)), Path.read_bytes
    assert epochs_files(plan_of(study)) == before
    monkeypatch.setattr(Path, "read_bytes", lambda p: read(p) + b"x = 1" * (p == module))
    assert set(before).isdisjoint(epochs_files(plan_of(study)))


def test_the_formats_load_no_numerical_library_until_they_read():
    code = (
        "import sys; from mitransfer.io.registry import registered; assert '.edf' in registered();"
        "print({'numpy', 'scipy', 'mne', 'pandas'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
