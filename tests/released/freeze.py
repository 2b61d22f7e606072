"""Store what a release writes. Run it with that release's Python:

PYTHONPATH=tests RELEASE/.venv/bin/python -m released.freeze tests/released/COMMIT

It writes only the archives that the folder lacks.
"""

import io
import json
import pickle
import runpy
import shlex
import shutil
import subprocess
import sys
import tarfile
import tempfile
from contextlib import chdir
from importlib.metadata import version
from pathlib import Path

import numpy as np
import yaml

from released.recordings import write_forms, write_subjects
from released.surface import surface

# Stored as empty files: they are large, and only their names are compared.
PICTURES = (".png", ".pdf", ".html")


def mitransfer(*arguments):
    subprocess.run([Path(sys.executable).with_name("mitransfer"), *arguments], check=True)


def write_results():
    """Only `main` goes on to the report."""
    study = yaml.safe_load(Path("study.yaml").read_text())
    mitransfer("run", "study.yaml", "--cores", "1", "scores")
    study["experiments"] = {"main": study["experiments"]["main"]}
    Path("main.yaml").write_text(yaml.safe_dump(study))
    mitransfer("run", "main.yaml", "--cores", "1")
    shutil.copytree("results", "kept")

    study["results"], study["experiments"]["main"]["calibration"] = "recalibrated", 6
    Path("recalibrated.yaml").write_text(yaml.safe_dump(study))
    for name, targets in (("recalibrated", ["scores"]), ("every_key", ["scores"]), ("report", [])):
        mitransfer("run", f"{name}.yaml", "--cores", "1", *targets)
        unwanted = shutil.ignore_patterns("_cache", "_logs", ".*")
        shutil.copytree(name, f"released/{name}", ignore=unwanted)


def write_decoders():
    for command, outputs in yaml.safe_load(Path("commands.yaml").read_text()).items():
        for output, arguments in outputs.items():
            mitransfer(command, *shlex.split(arguments), "--output", output)
            shutil.copy(output, "released")
    # `fit` has added to the cache.
    shutil.rmtree("results")
    Path("kept").rename("results")


def write_predictions():
    for program in Path().glob("*program.py"):
        np.savez(f"released/{program.stem}.npz", **runpy.run_path(str(program))["outputs"]({}))


def write_pickles():
    """Each object, and beside it what the object itself went on to give."""
    Path("pickles").mkdir()
    program = runpy.run_path("pickled.py")
    for name, made in program["objects"]():
        # Older versions of NumPy cannot open all the arrays of protocol 5.
        Path(f"pickles/{name}.pickle").write_bytes(pickle.dumps(made, protocol=4))
        np.save(f"pickles/{name}.npy", program["continued"](name, made))
    versions = {library: version(library) for library in ("scikit-learn", "skorch", "torch")}
    Path("pickles/versions.json").write_text(json.dumps(versions))


def pack(archive, *folders):
    """Without owners or the paths of this machine, which logs and the list of checksums hold."""
    places = [str(Path.cwd()), str(Path(sys.prefix).parent), str(Path(np.__file__).parents[1])]
    paths = sorted(path for top in folders for path in Path(top).rglob("*") if path.is_file())
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:xz", preset=9) as tar:
        for path in paths:
            content = b"" if path.suffix in PICTURES else path.read_bytes()
            for place in places:
                if path.suffix == ".log" or path.name == "checksums.json":
                    content = content.replace(place.encode(), b".")
                assert place.encode() not in content, path
            entry = tarfile.TarInfo(str(path))
            entry.size, entry.mtime = len(content), int(path.stat().st_mtime)
            tar.addfile(entry, io.BytesIO(content))
    archive.write_bytes(packed.getvalue())


def freeze(folder):
    files, pickles = folder / "files.tar.xz", folder / "pickles.tar.xz"
    if not files.exists():
        (folder / "surface.json").write_text(json.dumps(surface(), indent=1) + "\n")
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        shutil.copytree(folder, ".", dirs_exist_ok=True)
        if files.exists():
            shutil.unpack_archive(files, filter="data")
        else:
            Path("released").mkdir()
            write_subjects()
            write_forms()
            write_results()
            write_decoders()
            write_predictions()
            pack(files, "data", "forms", "results", "released")
        if not pickles.exists():
            write_pickles()
            pack(pickles, "pickles")


if __name__ == "__main__":
    freeze(Path(sys.argv[1]).absolute())
