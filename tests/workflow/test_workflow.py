"""The workflow as users run it."""

import shutil
from pathlib import Path

from support.running import ROOT, SMALL, mitransfer, planned, save, snakemake, study_of, table

METHODS = ["CSP", "REA-SS-CSP", {"name": "RA-TS", "k": [2, 5]}]


def test_core_counts_give_the_same_bytes_and_a_second_run_does_nothing():
    shutil.copy(ROOT / "config.yaml", "config.yaml")
    study = save(study_of(SMALL, calibration=6, repeats=2, oracle=True, methods=METHODS))
    output = snakemake("--cores", 2, "--configfile", study)
    assert "Report: results/report.html" in output
    assert "Predict: 12 jobs done" in output and len(output.splitlines()) < 40
    assert "Finished jobid" in Path(output.partition("Full log: ")[2].split()[0]).read_text()
    assert "Data: simulated data, 3 subjects" in output
    assert "data:image/png" in Path("results/report.html").read_text()
    assert [path.parent.name for path in Path("results").glob("*/scores.csv")] == ["main"]
    assert table().method.nunique() == 3

    again = snakemake("--verbose", "--cores", 2, "--configfile", study)
    assert "Nothing to be done" in again
    assert not planned(again)

    mitransfer("run", study, "--cores", 1, "scores", "--config", "results=single")
    assert not Path("single/report.html").exists()
    for name in ("scores.csv", "predictions.csv.gz"):
        assert Path("single/main", name).read_bytes() == Path("results/main", name).read_bytes()
    assert not [*Path("single").rglob("confounds*"), *Path("single").rglob("control_features")]

    assert set(table("confounds.csv").control) == {"eyes", "eyes-in-band", "before-cue", "order"}
    keys = {"calibration": 6, "repeats": 2, "oracle": True, "methods": METHODS, "confounds": False}
    snakemake("--cores", 2, "--configfile", save(study_of(SMALL, **keys)), "--until", "figures")
    assert not list(Path("results/main").glob("confounds.*"))


def test_a_mistake_stops_the_run_before_any_job_without_a_traceback():
    output = mitransfer("run", save(study_of(SMALL, windw=[0, 1])), "--cores", 1, fails=True)
    assert (
        output == "Error: study.yaml: experiments.main.windw: unknown key. Did you mean 'window'?\n"
    )
    assert not Path("results").exists()
