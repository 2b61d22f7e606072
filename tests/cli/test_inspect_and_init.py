"""`mitransfer inspect` and `mitransfer init`."""

import contextlib
from pathlib import Path

import pytest

from mitransfer.cli.main import main
from mitransfer.workflow.plan import Plan
from support import writers
from support.running import run_jobs, table
from support.samples import raw


def test_inspect_shows_what_each_file_holds_and_goes_on_past_a_bad_one(capsys):
    writers.edf(raw())
    Path("0.edf").touch()
    Path("1.npz").write_text("damaged")
    main(["inspect", "."])
    shown = capsys.readouterr().out
    for part in (
        "is empty",
        "is truncated, corrupt",
        "5 (C3.., EEG-C4",
        "128 Hz",
        f"{raw().n_times / 128:.1f} s",
        "left_hand (6)",
    ):
        assert part in shown


@pytest.mark.parametrize(
    "writer", [writers.edf, writers.csv_with_a_table_of_events, writers.gdf, writers.matlab_5]
)
def test_init_writes_a_study_that_runs(writer):
    for subject in (1, 2):
        Path(f"my lab é/p{subject}").mkdir(parents=True)
        with contextlib.chdir(f"my lab é/p{subject}"):
            writer(raw(subject))
    main(["init", "my lab é"])
    run_jobs(Plan.load([Path("study.yaml")]))
    assert set(zip(table().target, table().n_test, strict=True)) == {("1", 12), ("2", 12)}


def test_init_knows_a_bids_folder_and_overwrites_nothing():
    writers.bids(raw())
    main(["init", "bids"])
    with pytest.raises(SystemExit, match="already there"):
        main(["init"])
    assert Plan.load([Path("study.yaml")]).study.datasets["lab"].task == "imagery"
