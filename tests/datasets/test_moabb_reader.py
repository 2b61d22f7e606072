"""MOABB's own loaders, run on simulated files."""

import logging
from dataclasses import fields
from pathlib import Path

import mne
import moabb.datasets
import pytest

from mitransfer.datasets.downloads.fetch import Loader
from mitransfer.datasets.downloads.patches import Route
from mitransfer.datasets.moabb.facts import moabb_table
from mitransfer.datasets.moabb.reader import load_moabb
from mitransfer.io.recording import Reading
from mitransfer.preprocessing.epochs import cut
from mitransfer.preprocessing.settings import Epoching, Notes
from mitransfer.study.schema import Experiment
from support import moabb_files as made
from support.running import HANDS, run_jobs, study_of, table
from support.server import loopback_only, serving  # noqa: F401


def loaded(name, files=None, subject="1", **options):
    """The recordings by session and run. Every request goes to a loopback server."""

    def load():
        return {(session, run): found for session, run, found in load_moabb(name, subject, options)}

    with serving(files or {}) as (mirror, _):
        return Loader(load, name, name, options).fetch(Path("lock"), Route(mirror))


def cues(recording):
    found = recording.cues["annotations"]
    return list(zip(found.onsets.tolist(), found.markers, strict=True))


def stored_at(monkeypatch, name, path):
    """For loaders that would ask their host about a file that is already there."""
    monkeypatch.setattr(getattr(moabb.datasets, name), "data_path", lambda *_, **__: path)


def test_physionet_s_executed_runs_are_reached_and_labelled():
    files = made.physionet()

    def first_cues(**options):
        runs = loaded("PhysionetMI", files, **options).values()
        return [(cues(run)[0][0] // 160, cues(run)[0][1]) for run in runs]

    kinds = ["left_hand"] * 3 + ["hands"] * 3
    assert first_cues() == list(zip([4, 8, 12, 6, 10, 14], kinds, strict=True))
    executed = first_cues(imagined=False, executed=True)
    assert executed == list(zip([3, 7, 11, 5, 9, 13], kinds, strict=True))
    assert [run for run, _ in first_cues(executed=True)] == [
        4,
        8,
        12,
        3,
        7,
        11,
        6,
        10,
        14,
        5,
        9,
        13,
    ]


def test_lee_s_test_run_is_reached_and_labelled():
    runs = loaded("Lee2019_MI", made.lee(), sessions=[1], test_run=True)
    assert cues(runs["1", "1train"]) == [(100, "right_hand"), (1000, "left_hand")]
    assert cues(runs["1", "4test"]) == [(100, "left_hand"), (1000, "right_hand")]


def test_shin_loads_once_its_licence_is_accepted():
    files = made.shin(moabb_table("channels")["Shin2017A"]["channels"])
    runs = loaded("Shin2017A", files, accept=True)
    assert [cues(run) for run in runs.values()] == [[(200, "left_hand"), (3000, "right_hand")]] * 3


def test_weibo_s_paddings_are_spans():
    made.lay("MNE-weibo-2014", made.weibo())
    (run,) = loaded("Weibo2014").values()
    assert run.bad_spans == [(0, 50), (1650, 1750), (3350, 3450), (5050, 5150), (6750, 6800)]
    assert cues(run)[0] == (50 + 3 * 200, "left_hand")
    eeg = [name for name, kind in zip(run.channels, run.kinds, strict=True) if kind == "eeg"]
    assert eeg == moabb_table("channels")["Weibo2014"]["channels"]


def test_a_window_across_weibo_s_joins_loses_its_trials_and_one_within_none():
    made.lay("MNE-weibo-2014", made.weibo())
    (run,) = loaded("Weibo2014").values()

    def dropped(window):
        settings = Experiment(dataset="d", classes=HANDS, methods=["CSP"], window=window)
        keys = {field.name for field in fields(Epoching)}
        epoching = Epoching(**settings.model_dump(mode="json", include=keys))
        return cut(run, {name: [name] for name in HANDS}, Reading(), epoching, Notes("")).dropped

    assert not any(dropped((-3, 5)))
    assert all(dropped((2, 5.1))) and all(dropped((-3.1, 0)))


def test_cho_has_breaks_between_trials_and_zeros_between_classes():
    (run,) = loaded("Cho2017", made.cho()).values()
    assert run.bad_spans == [(700, 700), (1400, 1400), (2100, 2600), (3300, 3300), (4000, 4000)]
    assert run.joined_trials and not run.warnings


def test_beetl_keeps_the_class_numbered_zero_and_loses_the_mislabelled_run():
    made.lay("MNE-Beetl2021-B-data", made.beetl_b("final") | made.beetl_b("leaderboard"))
    assert len(loaded("Beetl2021_B", subject="4")) == 2
    (run,) = loaded("Beetl2021_B", subject="4", phase="leaderboard").values()
    assert cues(run) == [(0, "left_hand"), (800, "right_hand"), (1600, "left_hand")]
    assert run.bad_spans == [(800, 800), (1600, 1600)]


def test_stieger_has_breaks_around_trials_without_a_cue_too(monkeypatch):
    made.lay("", made.stieger([900, 700, 1000]))
    stored_at(monkeypatch, "Stieger2021", ["mne_data/S1_Session_1.mat"])
    (run,) = loaded("Stieger2021").values()
    assert [onset for onset, _ in cues(run)] == [200, 1800]
    assert run.bad_spans == [(900, 900), (1600, 1600)] and not run.joined_trials


def test_kaneshiro_s_short_paddings_are_found(monkeypatch):
    made.lay("", made.kaneshiro())
    stored_at(monkeypatch, "Kaneshiro2015", "mne_data/S1.mat")
    (run,) = loaded("Kaneshiro2015").values()
    assert run.bad_spans == [(32, 38), (70, 76), (108, 114)]


def test_markers_that_aguilera_s_loader_calls_bad_are_no_breaks(monkeypatch):
    markers = [(1, "OVTK_StimulationId_Label_01"), (2, "OVTK_StimulationId_Beep")]
    made.lay("", {"1.edf": made.edf(0, [f"E{n}" for n in range(24)], 500, 5, markers)})
    stored_at(monkeypatch, "AguileraRodriguez2025", ["mne_data/1.edf"])
    (run,) = loaded("AguileraRodriguez2025", sessions=[1]).values()
    assert cues(run)[0] == (500, "avanzar") and run.bad_spans == []


def test_berlin_s_counts_become_volts():
    (run,) = loaded("BNCI2003_004", made.berlin()).values()
    assert run.data.std() == pytest.approx(10e-6, rel=0.05)
    assert cues(run) == [(100, "right_hand"), (600, "feet")]


def test_side_channels_breaks_skipped_files_and_cut_off_trials_are_noticed(monkeypatch):
    def load(*_):
        logging.getLogger("moabb.datasets.any").warning("Failed to load %s", "day2.mat")
        info = mne.create_info(["C3", "HEO", "EMG_1", "EKG"], 100, "eeg")
        raw = mne.io.RawArray(1e-6 * made.noise(0, 4, 2000), info)
        notes = mne.Annotations([1, 8, 12], 0, ["rest", "boundary", "rest"])
        return {"0": {"0": raw.set_annotations(notes)}}

    monkeypatch.setattr(moabb.datasets.BNCI2020_001, "_get_single_subject_data", load)
    (run,) = loaded("BNCI2020_001").values()
    assert run.kinds == ["eeg", "eog", "emg", "ecg"]
    assert run.bad_spans == [(800, 800)]
    assert [onset for onset, name in cues(run) if name == "rest"] == [0, 1000]
    assert 0 in run.rejected and "day2.mat" in run.warnings[0]


def test_kaya_transfers_between_its_sessions_and_the_report_states_its_zero():
    with serving(made.kaya([2])) as (mirror, _):
        dataset = {"moabb": "Kaya2018", "subjects": [2], "mirror": mirror}
        study = study_of(dataset, transfer="sessions", window=[0, 1], classes=HANDS)
        plan = run_jobs({**study, "figures": {"embeddings": False}}, "report")
    assert not plan.warnings
    assert set(zip(table().target, table().session, strict=True)) == {("2", "1"), ("2", "2")}
    assert "where MOABB annotates a trial, was the cue" in Path("results/report.html").read_text(
        "utf-8"
    )
