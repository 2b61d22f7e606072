import os
from pathlib import Path

# Before NumPy is imported: the tests run side by side, on small matrices.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ[variable] = "1"
os.environ["OMP_WAIT_POLICY"] = "PASSIVE"

import pytest  # noqa: E402
from hypothesis import settings  # noqa: E402

from support import networks  # noqa: E402

networks.shorten_training()
settings.register_profile("quick", max_examples=20, derandomize=True, deadline=None, database=None)
settings.load_profile("quick")


def pytest_collection_modifyitems(items):
    """Tests of every catalogue entry take it as `name`."""
    for item in items:
        if hasattr(item, "callspec") and networks.is_network(item.callspec.params.get("name")):
            item.add_marker(networks.needs_deep)


@pytest.fixture(scope="session")
def data():
    """The folder of real recordings, which the repository does not hold."""
    named = os.environ.get("MITRANSFER_TEST_DATA")
    folder = Path(named or Path(__file__).parents[2] / "shared" / "data").absolute()
    if not folder.is_dir():
        must_run = os.environ.get("CI") and named != "none"
        (pytest.fail if must_run else pytest.skip)(f"the real recordings are not in {folder}")
    return folder


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """Each test works in its own folder, away from the user's MNE data and config."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MNE_DATA", str(tmp_path / "mne_data"))
    monkeypatch.setenv("_MNE_FAKE_HOME_DIR", str(tmp_path))
    monkeypatch.setenv("MOABB_DOWNLOAD_PROVIDER", "upstream")
