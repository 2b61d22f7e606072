"""MOABB's real loaders, against a server on the loopback address that fails in various ways."""

import errno
import hashlib
import io
import json
import os
import re
import shutil
import zipfile
from pathlib import Path

import mne
import moabb.datasets
import pytest
import remotezip
import requests

from mitransfer import InputError
from mitransfer.datasets import published
from mitransfer.datasets.downloads import fetch
from mitransfer.datasets.downloads.patches import Route
from mitransfer.datasets.origins import runs_of
from mitransfer.io.recording import Reading
from mitransfer.storage import write_json
from support.published_files import graz
from support.server import loopback_only, no_pauses, serving  # noqa: F401

FILES = {"A01T.mat": graz(1, 1), "A01E.mat": graz(2, 1)}
GRAZ = "BNCI2014_001"
NEMAR_ID = moabb.datasets.BNCI2014_001.nemar_id


def download(mirror, name=GRAZ, verify_tls=True):
    wanted = {"kind": "moabb", "name": name, "subject": "1", "folder": None}
    return published.download(wanted, Path("lock"), mirror, verify_tls)


def read(receipt):
    """The runs, as the job that cuts epochs gets them."""
    write_json(Path("receipt.json"), receipt)
    filters = dict.fromkeys(("sessions", "runs", "classes_by_position"))
    return list(runs_of({"receipt": "receipt.json", **filters}, Reading()))


def unpacked(mirror, name):
    """Fetches and unpacks, and reads nothing."""
    loader = fetch.Loader(lambda: getattr(moabb.datasets, name)().data_path(1), name, name)
    return loader.fetch(Path("lock"), Route(mirror))


def refusal(action, *arguments):
    with pytest.raises(InputError) as error:
        action(*arguments)
    assert not re.search(r"\wError|Traceback", str(error.value))
    return str(error.value)


class Everywhere(dict):
    """The same answer at every path."""

    def __init__(self, answer):
        self.answer = answer

    def get(self, *_):
        return self.answer


def zipped(*names):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name in names:
            archive.writestr(name, b"signal")
    return content.getvalue()


def nemar_files():
    dataset = NEMAR_ID
    provenance = {"files": [{"file": name, "subject": "1"} for name in FILES]}
    files = {f"sourcedata/{name}": content for name, content in FILES.items()}
    files[moabb.datasets.download.SOURCEDATA_PROVENANCE] = json.dumps(provenance).encode()
    root = f"/{dataset}/v1.0.0"
    manifest = [
        {"path": name, "url": f"{root}/{name}", "sha256": hashlib.sha256(content).hexdigest()}
        for name, content in files.items()
    ]
    version = {"version": "v1.0.0", "manifest_url": f"{root}/manifest.json"}
    index = {"dataset_id": dataset, "latest": "v1.0.0", "versions": [version]}
    return {
        f"/{dataset}/": json.dumps(index).encode(),
        "manifest.json": json.dumps(manifest).encode(),
        **{f"{root}/{name}": content for name, content in files.items()},
    }


@pytest.mark.parametrize(("status", "tries"), [(404, 1), (403, 1), (503, 3)])
def test_only_a_temporary_failure_is_tried_again(status, tries):
    with serving({"A01T.mat": status}) as (mirror, requested):
        message = refusal(download, mirror)
    assert f"answered {status}" in message
    assert "MOABB_DOWNLOAD_PROVIDER=nemar" in message
    assert len(requested) == tries


@pytest.mark.parametrize("bad", [FILES["A01E.mat"][:999], (b"MATLAB", 999)], ids=["cut", "broken"])
def test_only_the_damaged_file_is_fetched_again(bad):
    with serving({**FILES, "A01E.mat": [bad, FILES["A01E.mat"]]}) as (mirror, requested):
        download(mirror)
    assert [Path(path).stem for path in requested] == ["A01T", "A01E", "A01E"]


@pytest.mark.parametrize(("fault", "words"), [(MemoryError, "memory"), (KeyError, "loader's")])
def test_whole_files_outlive_a_failure_to_read_them(monkeypatch, fault, words):
    load = published.load_moabb

    def failing(*arguments):
        load(*arguments)
        raise fault

    monkeypatch.setattr(published, "load_moabb", failing)
    with serving(FILES) as (mirror, requested):
        assert words in refusal(download, mirror)
    assert len(requested) == len(list(Path().rglob("*.mat"))) == 2


def test_a_file_that_cannot_fit_is_refused_before_it_arrives():
    with serving(Everywhere((b"PK", 10**18))) as (mirror, requested):
        assert "1e+09 GB are needed" in refusal(download, mirror, "Yang2025")
    assert len(requested) == 1


@pytest.mark.parametrize(
    ("name", "words"), [("Rozado2015", "unrar"), ("Zhang2017", "unrar"), ("Shin2017A", "licence")]
)
def test_a_missing_program_or_licence_is_named_before_any_download(monkeypatch, name, words):
    monkeypatch.setenv("PATH", "")
    with serving({}) as (mirror, requested):
        assert words in refusal(unpacked, mirror, name)
    assert not requested


@pytest.mark.parametrize(
    ("name", "folder", "code", "words"),
    [
        ("Yang2025", "WBCIC_SHU Motor Imagery dataset", errno.ENOSPC, "disk is full"),
        ("Yi2025", "FineMI/subject1/EEG", errno.EDQUOT, "quota"),
        ("Kumar2024", "Offline", errno.EROFS, "read-only"),
    ],
)
def test_unpacking_that_stops_leaves_the_archive_and_no_half(
    monkeypatch, name, folder, code, words
):
    extract = zipfile.ZipFile._extract_member

    def stopping(archive, member, *arguments):
        if member.filename.endswith(".cnt"):
            raise OSError(code, os.strerror(code))
        return extract(archive, member, *arguments)

    archive = zipped(f"{folder}/data.bdf", f"{folder}/block1.cnt")
    with serving(Everywhere(archive)) as (mirror, requested):
        with monkeypatch.context() as patch:
            patch.setattr(zipfile.ZipFile, "_extract_member", stopping)
            assert words in refusal(unpacked, mirror, name)
        assert not list(Path().rglob("data.bdf"))
        unpacked(mirror, name)
    assert len(requested) == 1
    assert list(Path().rglob("block1.cnt"))
    assert not list(Path().rglob("archive-*"))


def test_an_archive_that_fails_its_checksum_is_fetched_again():
    archive = zipped("Offline/a.gdf")
    with serving(Everywhere([archive.replace(b"signal", b"signaX"), archive])) as (mirror, _):
        assert (unpacked(mirror, "Kumar2024") / "Offline/a.gdf").read_bytes() == b"signal"


def test_a_loader_that_saves_for_itself_leaves_no_part_of_a_file():
    with serving(Everywhere((b"x" * 20000, 30000))) as (mirror, requested):
        assert "broke off" in refusal(unpacked, mirror, "TrianaGuzman2024")
    assert len(requested) == 3
    assert not [path for path in Path().rglob("*") if path.is_file() and b"xx" in path.read_bytes()]


def test_a_damaged_file_that_a_loader_saved_for_itself_is_fetched_again():
    whole, path = FILES["A01T.mat"], Path("mne_data/a.mat")

    def load():
        if not path.exists():
            path.parent.mkdir(exist_ok=True)
            response = requests.get("http://127.0.0.1:1/a.mat", stream=True, timeout=5)
            with path.open("wb") as file:
                file.writelines(response.iter_content(4096))
        return path.read_bytes()

    with serving({"a.mat": [whole[:999], whole]}) as (mirror, requested):
        assert fetch.Loader(load, "set").fetch(Path("lock"), Route(mirror)) == whole
    assert len(requested) == 2
    assert list(path.parent.iterdir()) == [path]


def test_a_damaged_archive_of_the_users_is_named_and_kept():
    path = Path("mne_data/a.zip")
    path.parent.mkdir()
    path.write_bytes(zipped("a").replace(b"signal", b"signaX"))

    def load():
        with zipfile.ZipFile(path) as archive:
            archive.extractall("mne_data/set")

    assert "a.zip is damaged. Delete it" in refusal(fetch.Loader(load, "set").offline)
    assert path.exists() and not Path("mne_data/set").exists()


@pytest.mark.parametrize("in_config", [False, True])
def test_a_data_sets_folder_is_honoured(monkeypatch, tmp_path, in_config):
    key, folder = "MNE_DATASETS_BNCI_PATH", tmp_path / "big"
    config = Path(".mne/mne-python.json")
    config.parent.mkdir(exist_ok=True)
    config.write_text(before := json.dumps({key: str(folder)} if in_config else {}))
    if not in_config:
        monkeypatch.setenv(key, str(folder))
    with serving({}) as (mirror, _):
        assert re.search(f"put it at {folder}.*{key}", refusal(download, mirror))
    with serving(FILES) as (mirror, _):
        receipt = download(mirror)
    assert set(receipt["files"]) == set(map(str, folder.rglob("*.mat"))) != set()
    next(folder.rglob("*.mat")).unlink()
    assert f"no longer in {folder}" in refusal(read, receipt)
    assert config.read_text() == before


@pytest.mark.filterwarnings("ignore:.*NEMAR mirror")
@pytest.mark.parametrize("provider", ["upstream", "nemar"])
def test_a_folder_that_is_set_by_the_data_sets_code_gets_all_its_files(monkeypatch, provider):
    monkeypatch.setenv("MOABB_DOWNLOAD_PROVIDER", provider)
    monkeypatch.setenv("MNE_DATASETS_BNCI2014-001_PATH", "big")
    with serving({**FILES, **nemar_files()}) as (mirror, _):
        receipt = download(mirror)
    assert {path.parts[0] for path in Path().rglob("*.mat")} == {"big"}
    assert len(read(receipt)) == 2


def test_files_in_mnes_folder_are_still_used_once_the_code_has_a_folder(monkeypatch):
    with serving(FILES) as (mirror, _):
        receipt = download(mirror)
    monkeypatch.setenv("MNE_DATASETS_BNCI2014-001_PATH", "big")
    assert download(mirror) == receipt
    assert not Path("big").exists()


def test_a_loader_that_sets_mnes_config_changes_no_file_and_no_variable(monkeypatch, tmp_path):
    monkeypatch.delenv("_MNE_FAKE_HOME_DIR")
    monkeypatch.delenv("MNE_DATA")
    monkeypatch.setenv("HOME", str(tmp_path))
    config = Path(".mne/mne-python.json")
    config.parent.mkdir()
    config.write_text(before := '{"MNE_DATA": "~/elsewhere"}')
    environment = dict(os.environ)
    fetch.Loader(lambda: mne.set_config("MNE_CACHE_DIR", "there"), "it").offline()
    with serving(FILES) as (mirror, _):
        download(mirror)
    assert len(list(Path("elsewhere").rglob("*.mat"))) == 2
    assert (config.read_text(), dict(os.environ)) == (before, environment)
    assert list(config.parent.iterdir()) == [config]


def test_a_loader_gets_mnes_settings_though_their_file_cannot_be_locked(monkeypatch, tmp_path):
    monkeypatch.delenv("_MNE_FAKE_HOME_DIR")
    monkeypatch.setenv("HOME", str(tmp_path))
    Path(".mne/mne-python.json.lock").mkdir(parents=True)
    Path(".mne/mne-python.json").write_text('{"MNE_MEMMAP_MIN_SIZE": "1M"}')
    with pytest.raises(IsADirectoryError):
        mne.get_config("MNE_MEMMAP_MIN_SIZE")
    assert fetch.Loader(lambda: mne.get_config("MNE_MEMMAP_MIN_SIZE"), "it").offline() == "1M"
    with serving(FILES) as (mirror, _):
        assert len(download(mirror)["files"]) == 2


@pytest.mark.parametrize("provider", ["", "nemar", "auto"])
def test_nemar_stands_in_for_a_host_that_fails(monkeypatch, tmp_path, provider):
    monkeypatch.setenv("MOABB_DOWNLOAD_PROVIDER", provider)
    monkeypatch.setenv("MNE_DATASETS_BNCI_PATH", str(tmp_path / "big"))
    with serving(nemar_files()) as (mirror, _), pytest.warns(UserWarning, match="NEMAR mirror"):
        receipt = download(mirror)
    assert {Path(name).name for name in receipt["files"]} == set(FILES)
    assert not list(Path("mne_data").rglob("*.mat"))
    runs = read(receipt)
    assert [run.session for run in runs] == ["0train", "1test"]
    assert "NEMAR" in runs[0].read().warnings[-1]


def test_when_nemar_fails_too_the_message_is_about_the_host(monkeypatch):
    monkeypatch.delenv("MOABB_DOWNLOAD_PROVIDER")
    with serving({}) as (mirror, requested):
        assert re.search("put it at .* NEMAR mirror did not", refusal(download, mirror))
    assert requested[1:] == [f"/{NEMAR_ID}/"]


@pytest.mark.parametrize(("status", "tries"), [(404, 1), (429, 3), (503, 3)])
def test_nemar_is_asked_again_only_if_its_status_is_temporary(monkeypatch, status, tries):
    monkeypatch.setenv("MOABB_DOWNLOAD_PROVIDER", "nemar")
    with serving(Everywhere(status)) as (mirror, requested):
        assert "MOABB_DOWNLOAD_PROVIDER=upstream" in refusal(download, mirror)
    assert len(requested) == tries


@pytest.mark.filterwarnings("ignore:.*NEMAR mirror")
def test_nemar_s_certificate_is_verified_unless_the_study_opts_out(monkeypatch):
    monkeypatch.setenv("MOABB_DOWNLOAD_PROVIDER", "nemar")
    with serving(nemar_files(), tls=True) as (mirror, requested):
        assert "verify_tls: false" in refusal(download, mirror)
        assert not requested
        assert len(download(mirror, verify_tls=False)["files"]) == 2


@pytest.mark.filterwarnings("ignore:.*NEMAR mirror")
def test_nemar_s_copy_is_still_used_once_the_data_set_has_a_folder(monkeypatch, tmp_path):
    monkeypatch.setenv("MOABB_DOWNLOAD_PROVIDER", "nemar")
    with serving(nemar_files()) as (mirror, _):
        download(mirror)
    monkeypatch.setenv("MNE_DATASETS_BNCI_PATH", str(tmp_path / "big"))
    with serving({}) as (mirror, requested):
        assert len(download(mirror)["files"]) == 2
    assert not requested


def test_a_damaged_file_never_has_its_final_name(monkeypatch):
    """A job that is killed just then would leave it to pass for whole."""
    moved, move = [], shutil.move
    monkeypatch.setattr(shutil, "move", lambda old, new: moved.append(new) or move(old, new))
    with serving({**FILES, "A01E.mat": b"<html>"}) as (mirror, _):
        assert "is a web page" in refusal(download, mirror)
    assert [Path(path).name for path in moved] == ["A01T.mat"]


def test_a_listing_is_kept_for_reading_offline_and_its_checksums_count():
    content = FILES["A01T.mat"]
    listed = [
        {"id": 7, "name": "S1_Session_1.mat", "supplied_md5": hashlib.md5(content).hexdigest()}
    ]
    answers = [json.dumps(listed).encode(), b"[]"]
    with serving(Everywhere([*answers, FILES["A01E.mat"], *answers, content])) as (mirror, _):
        (path,) = unpacked(mirror, "Stieger2021")
    assert Path(path).read_bytes() == content
    assert unpacked(mirror, "Stieger2021") == [path]


def test_a_failure_that_the_loader_swallows_is_named():
    with serving(Everywhere(503)) as (mirror, requested):
        assert "answered 503" in refusal(download, mirror, "HefmiIch2025")
    assert len(requested) == 3


def test_a_damaged_session_that_the_loader_passes_over_is_fetched_again_and_then_refused():
    listed = json.dumps([{"id": 7, "name": "1_epo.mat", "size": 41_000_000}]).encode()
    with serving(Everywhere([listed, b"[]", b"<html>"])) as (mirror, requested):
        assert "is a web page" in refusal(download, mirror, "HefmiIch2025")
    assert requested.count("/files/7") == 3
    assert not list(Path().rglob("*.mat"))


def test_a_rar_archive_is_kept_when_the_program_fails_half_way(monkeypatch, tmp_path):
    program = Path("unrar")
    program.write_text('#!/bin/sh\n: > "$4/half.xdf"\necho No space left on device >&2\nexit 5\n')
    program.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    with serving(Everywhere(b"Rar!")) as (mirror, requested):
        for _ in range(2):
            assert "disk is full" in refusal(unpacked, mirror, "Rozado2015")
    assert len(requested) == 1
    assert not list(Path().rglob("half.xdf"))


def test_members_of_a_remote_archive_come_through_the_mirror():
    def load():
        with remotezip.RemoteZip("http://127.0.0.1:1/all.zip") as archive:
            archive.extractall("mne_data/set", ["b"])

    with serving({"all.zip": zipped("a", "b")}) as (mirror, _):
        fetch.Loader(load, "set").fetch(Path("lock"), Route(mirror))
    assert [path.name for path in Path("mne_data/set").iterdir()] == ["b"]


def test_a_plain_function_is_fetched_and_then_read_offline():
    def load():
        return list(published.load_moabb(GRAZ, "1", {}))

    loader = fetch.Loader(load, GRAZ, GRAZ)
    assert "no longer in" in refusal(loader.offline)
    with serving(FILES) as (mirror, _):
        loader.fetch(Path("lock"), Route(mirror))
    assert len(loader.offline()) == 2
