"""Every download here comes from a server of the test's own, on the loopback address."""

import os
from pathlib import Path

import numpy as np
import pytest

from mitransfer import InputError
from support.published_files import graz
from support.running import (
    due,
    mitransfer,
    plan_of,
    planned,
    prepared,
    run_jobs,
    save,
    study_of,
    table,
)
from support.server import loopback_only, no_pauses, serving  # noqa: F401

FILES = {f"A0{s}{day}.mat": graz(10 * s + (day == "E"), 1) for s in (1, 2) for day in "TE"}


def graz_study(mirror, experiment=None, **keys):
    dataset = {
        "moabb": "BNCI2014_001",
        "subjects": [1, 2],
        "sessions": ["0train"],
        "mirror": mirror,
    }
    return study_of({**dataset, **keys}, **(experiment or {}))


def test_windows_count_from_the_cue_not_from_the_start_of_the_trial():
    with serving(FILES) as (mirror, _):
        subject = prepared(graz_study(mirror, {"window": [0, 1], "rest": [-1, 0], "band": None}))[
            "1"
        ]
    (session,) = subject.sessions
    assert (session.name, len(subject.channels)) == ("0train", 22)
    loud = np.where(session.labels == "left_hand", 1, 2)
    # The burst fills the second after the cue exactly: 100 uV in it, 10 uV before.
    for matrices, microvolts in ((session.covariances, 100), (session.rest, 10)):
        np.testing.assert_allclose(
            np.sqrt(matrices[range(4), loud, loud]) * 1e6, microvolts, rtol=0.15
        )


def test_a_failed_or_unreadable_download_is_tried_again():
    files = {**FILES, "A01T.mat": [503, b"<html>Sorry</html>", FILES["A01T.mat"]]}
    with serving(files) as (mirror, requested):
        assert set(prepared(graz_study(mirror))) == {"1", "2"}
    assert sum(path.endswith("A01T.mat") for path in requested) == 3


def test_an_unreadable_download_is_neither_kept_nor_counted():
    with (
        serving({"A01T.mat": b"<html>"}) as (mirror, _),
        pytest.raises(InputError, match="cannot be read"),
    ):
        run_jobs(graz_study(mirror))
    assert not [*Path().rglob("*.mat"), *Path("results").rglob("*.json")]


def test_without_a_network_the_message_says_where_files_go_and_they_are_used():
    with serving({}) as (mirror, _):
        pass
    with pytest.raises(InputError, match=r"put it at .*A01T.mat") as error:
        run_jobs(graz_study(mirror))
    folder = Path(str(error.value).partition("put it at ")[2].partition(";")[0]).parent
    for name, content in FILES.items():
        (folder / name).write_bytes(content)
    assert set(prepared(graz_study(mirror))) == {"1", "2"}

    (folder / "A01T.mat").write_bytes(b"the user's own damaged copy")
    with pytest.raises(InputError, match="Delete them"):
        run_jobs(graz_study(mirror))
    assert (folder / "A01T.mat").exists()


def test_a_replaced_download_is_noticed_and_a_missing_one_is_not_needed():
    with serving(FILES) as (mirror, _):
        study = graz_study(mirror)
        study["experiments"]["main"]["confounds"] = False
        run_jobs(study, "own_curve")
    idle = due(study)
    assert not [title for title in idle if "subject" in title or "on target" in title]
    (file,) = Path("mne_data").rglob("A01T.mat")
    file.write_bytes(graz(77, 1))
    os.utime(file, (1e9, 1e9))
    added = set(due(study)) - set(idle)
    assert {"data, subject 1: filter and epoch", "main: EA-CSP on target 2"} <= added
    assert not [title for title in added if "subject 2" in title]

    run_jobs(study, "own_curve").save_checksums()
    names = set(plan_of(study).graph.producers)
    assert due(study) == idle
    file.unlink()
    assert set(plan_of(study).graph.producers) == names


@pytest.mark.filterwarnings("ignore:Unverified HTTPS")
def test_certificates_are_verified_unless_the_study_opts_out():
    with serving(FILES, tls=True) as (mirror, requested):
        with pytest.raises(InputError, match="verify_tls: false"):
            run_jobs(graz_study(mirror))
        assert not requested
        assert set(prepared(graz_study(mirror, verify_tls=False))) == {"1", "2"}


def test_parallel_downloads_leave_mnes_config_alone_and_a_new_band_repeats_none(monkeypatch):
    monkeypatch.delenv("MNE_DATA")
    monkeypatch.setenv("HOME", os.environ["_MNE_FAKE_HOME_DIR"])
    with serving(FILES) as (mirror, requested):
        mitransfer("run", save(graz_study(mirror)), "--cores", 2, "scores")
        study = save(graz_study(mirror, {"band": [8, 12]}))
        output = mitransfer("run", study, "-n", "scores", "--verbose")
    assert len(requested) == len(list(Path("mne_data").rglob("*.mat"))) == 4
    assert not list(Path().rglob("mne-python.json"))
    assert set(table().target) == {"1", "2"}
    assert any("epoch" in job for job in planned(output))
    assert not any("download" in job for job in planned(output))
