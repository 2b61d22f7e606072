"""Other libraries are patched in one module, for a while only, and never in vain."""

import os
import pkgutil
from pathlib import Path

import pytest

import mitransfer
from mitransfer.datasets.downloads.fetch import Loader
from mitransfer.workflow.digests.python_files import read_source

TARGETS = [
    "requests.Session.request",
    "pooch.core.stream_download",
    "zipfile.ZipFile.extractall",
    "nemar.download",
    "moabb.datasets.hefmi_ich2025._MANIFEST",
    "moabb.datasets.rozado2015.extract_rar",
]


def test_no_other_module_imports_mock():
    package = Path(mitransfer.__file__).parent
    importers = [
        path.relative_to(package).as_posix()
        for path in package.rglob("*.py")
        if {name.partition(".")[0] for name in read_source(path.read_bytes()).imports}
        & {"unittest", "mock"}
    ]
    assert importers == ["datasets/downloads/patches.py"]


@pytest.mark.parametrize("target", TARGETS)
def test_a_target_that_is_gone_is_named_before_the_loader_runs(monkeypatch, target):
    owner, _, name = target.rpartition(".")
    monkeypatch.delattr(pkgutil.resolve_name(owner), name)
    with pytest.raises(ImportError, match=f"has no {target}"):
        Loader(lambda: pytest.fail("the loader ran"), "it", "Rozado2015").offline()


def test_the_libraries_and_the_environment_are_left_as_they_were(monkeypatch):
    def state():
        return list(map(pkgutil.resolve_name, TARGETS)), dict(os.environ)

    monkeypatch.setenv("MOABB_DOWNLOAD_PROVIDER", "auto")
    before = state()
    during = Loader(state, "it", "Rozado2015").offline()
    assert during[0] != before[0] and during[1]["MOABB_DOWNLOAD_PROVIDER"] == "upstream"
    assert state() == before
