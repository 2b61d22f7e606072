"""Each name that we use outside a library's public interface is still there, and bounded.

Setting an attribute that has gone raises nothing, so other tests need not notice.
"""

import ast
import inspect
import pkgutil
import re
import tomllib
from importlib.metadata import packages_distributions

import pytest
import snakemake.api  # noqa: F401  Its other modules can only be imported after this one.
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from support.running import ROOT

# Private and undocumented names, and public ones that we patch.
INTERNALS = {
    "httpx": ["Client.__init__"],
    "joblib.externals.loky": [
        "BrokenProcessPool",
        "ProcessPoolExecutor",
        "process_executor._USE_PSUTIL",
    ],
    "mne.io.bci2k.bci2k": ["_decode_bci2k_states", "_parse_bci2k_header", "_read_bci2k_data"],
    "moabb.datasets": [
        "Stieger2021._load_container",
        "Stieger2021._parse_session",
        "base.BaseDataset._get_single_subject_data",
        "download.NemarDownloadError",
        "download.fs_get_file_list.cache_clear",
        "hefmi_ich2025._MANIFEST",
        "rozado2015.extract_rar",
        "zhang2017.extract_rar",
    ],
    "nemar": ["download", "errors.NemarError"],
    "pooch": ["core.stream_download"],
    "pyriemann": ["geometry._backend.torch", "stats.__name__"],
    "requests": ["Session.request", "utils.get_environ_proxies", "utils.select_proxy"],
    # All the others are in `adapter/internals.py`, which checks them itself on every run.
    "snakemake.scheduling.job_scheduler.JobScheduler": ["_job_selector"],
}
NAMES = [f"{owner}.{name}" for owner, names in INTERNALS.items() for name in names]
# Documented, in spite of the underscore: `os._exit`, and `_replace` of a named tuple.
STANDARD = {"_exit", "_replace"}


@pytest.mark.parametrize("name", NAMES)
def test_the_name_is_still_there(name):
    path, _, attribute = name.rpartition(".")
    owner = pkgutil.resolve_name(path)
    if not hasattr(owner, attribute):
        # A class may give it to its instances alone.
        assert inspect.isclass(owner)
        assert re.search(rf"(?m)(^    {attribute}:|self\.{attribute}\b)", inspect.getsource(owner))


def test_each_of_these_libraries_has_an_upper_bound():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    bounded = {
        canonicalize_name(requirement.name)
        for requirement in map(Requirement, project["dependencies"])
        if any(limit.operator == "<" for limit in requirement.specifier)
    }
    providers = packages_distributions()
    assert {canonicalize_name(providers[name.partition(".")[0]][0]) for name in NAMES} <= bounded


def test_the_list_has_every_private_name_that_the_package_does_not_define():
    used, ours = set(), set()
    for path in (ROOT / "lib").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.FunctionDef | ast.ClassDef):
                ours.add(node.name)
            elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                ours.add(node.id)
            elif isinstance(node, ast.Attribute):
                is_set_on_self = (
                    isinstance(node.ctx, ast.Store) and ast.unparse(node.value) == "self"
                )
                (ours if is_set_on_self else used).add(node.attr)
            elif isinstance(node, ast.ImportFrom) and not node.module.startswith("mitransfer"):
                used.update(node.module.split("."), (alias.name for alias in node.names))
    listed = {part for name in NAMES for part in name.split(".")}
    assert not {name for name in used - ours - listed - STANDARD if re.match("_[^_]", name)}
