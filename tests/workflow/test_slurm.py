"""On a real Slurm of two nodes. `make test-slurm` starts one and runs these."""

import re
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

from support.published_files import graz
from support.running import (
    ROOT,
    SMALL,
    eventually,
    finished,
    mitransfer,
    run_jobs,
    save,
    snakemake,
    study_of,
)
from support.server import serving

pytestmark = pytest.mark.slurm

QUICKLY = [
    *("--slurm-init-seconds-before-status-checks", 2, "--seconds-between-status-checks", 2),
    *("--latency-wait", 5),
]
COMMAND = ["run", "study.yaml", "scores", "--keep-going", "--profile", "slurm", *QUICKLY]
# It meets with whatever trouble the test has named a file for.
TROUBLED = """
import os, pathlib, signal, time

def classify(task):
    subject, submission = task.target.subject, os.environ.get("SLURM_JOB_ID")
    if submission:
        print(subject, submission, file=open("calls", "a"), flush=True)
    if os.path.exists("fail"):
        raise ArithmeticError("no good")
    if subject == "02" and os.path.exists("starve"):
        os.remove("starve")
        os.kill(os.getpid(), signal.SIGKILL)  # as the kernel does when memory runs out
    if subject == "02" and os.path.exists("hold"):
        pathlib.Path("hold").write_text(submission)
        os.rename("hold", "held")
        while os.path.exists("held"):
            time.sleep(0.1)
    return task.target.covariances[:, 0, 0] > task.target.covariances[:, 1, 1]
"""
MINE = {"name": "Mine", "estimator": "mine.py:classify"}
STUDY = study_of(SMALL, methods=["CSP", "RA", MINE, "EA-CSP"])


@pytest.fixture
def prepared():
    """The study is ready for its predictions, and `local` has all its results."""
    Path("mine.py").write_text(TROUBLED)
    run_jobs({**STUDY, "results": "local"})
    run_jobs(STUDY, "check")
    yield
    Path("held").unlink(missing_ok=True)


def submissions():
    """Slurm's numbers for those of the latest run."""
    log = max(Path(".snakemake/log").iterdir())
    return re.findall(r"submitted with SLURM jobid (\d+)", log.read_text())


def asked(submission, field):
    return finished(["squeue", "-h", "-t", "all", "-j", submission, "-o", field]).strip()


def minutes(submission):
    *hours, whole, _ = asked(submission, "%l").split(":")
    return 60 * int(*hours or "0") + int(whole)


def megabytes(submission):
    size = asked(submission, "%m")
    return float(size[:-1]) * (1024 if size[-1] == "G" else 1)


def calls():
    return [line.split() for line in Path("calls").read_text().splitlines()]


def predictions():
    """Each file with its inode, which writing it again would change."""
    return {path: path.stat().st_ino for path in Path("results").glob("_cache/pre*/*/[!.]*.npz")}


def until_held():
    """Start the command, and wait until a submission is in the middle of its jobs."""
    Path("hold").touch()
    program = Path(sys.executable).with_name("mitransfer")
    run = subprocess.Popen([program, *map(str, COMMAND)], stderr=subprocess.PIPE, text=True)
    eventually(Path("held").exists)
    return run, Path("held").read_text(), predictions()


def assert_as_local(kept):
    assert kept and kept.items() <= predictions().items()
    for name in ("scores.csv", "predictions.csv.gz"):
        assert Path("results/main", name).read_bytes() == Path("local/main", name).read_bytes()


def test_results_equal_the_local_ones_in_few_short_submissions_on_both_nodes():
    files = {f"A0{s}{day}.mat": graz(10 * s + ord(day), 1) for s in (1, 2) for day in "TE"}
    with serving(files) as (mirror, _):
        study = study_of(
            {"simulated": {"subjects": 6, "trials": 12, "channels": 6}}, calibration=6, repeats=2
        )
        study["experiments"]["main"]["methods"] = [
            "CSP",
            "MSTJM",
            {"name": "RA-TS", "k": list(range(1, 41))},
        ]
        study["datasets"]["graz"] = {"moabb": "BNCI2014_001", "subjects": [1, 2], "mirror": mirror}
        study["experiments"]["graz"] = study_of({}, dataset="graz")["experiments"]["main"]
        local = save({**study, "results": "local"}, "local.yaml")
        snakemake("scores", "--cores", 2, "--configfile", local)
        said = snakemake(
            "--configfile", save(study), "--profile", ROOT / "profiles/slurm", *QUICKLY
        )
    assert 4 < len(submissions()) < 25
    assert max(map(minutes, submissions())) <= 60
    assert {asked(each, "%N") for each in submissions()} == {"one", "two"}
    assert "Predict: 254 jobs done" in said and "Download: 2 jobs done" in said
    assert "out of date" not in said
    assert not list(Path(".snakemake/slurm_logs").glob("*download*"))
    assert Path("results/report.html").is_file()
    for name in ("main/scores.csv", "main/predictions.csv.gz", "graz/scores.csv"):
        assert Path("results", name).read_bytes() == Path("local", name).read_bytes()


def test_a_failing_method_is_reported_once_and_costs_no_other_its_results(prepared):
    Path("fail").touch()
    said = mitransfer(*COMMAND, fails=True)
    assert said.count("Error: ") == 2  # and one in "ArithmeticError: "
    assert "Mine on target 01: ArithmeticError: no good (mine.py, line 9)" in said
    assert "2 more jobs failed in the same way" in said
    kept = predictions()
    assert (len(kept), len(calls()), len(submissions())) == (9, 3, 1)
    Path("fail").unlink()
    mitransfer(*COMMAND)
    assert_as_local(kept)


def test_a_lack_of_memory_is_retried_with_more_memory_alone(prepared):
    Path("starve").touch()
    said = mitransfer(*COMMAND)
    assert "Mine on target 02: succeeded when tried again. At first: it needs more than" in said
    assert Counter(subject for subject, _ in calls()) == {"01": 1, "02": 2, "03": 1}
    first, second, _ = submissions()
    assert megabytes(second) == pytest.approx(2 * megabytes(first), rel=0.01)
    assert minutes(second) == minutes(first)
    assert_as_local(predictions())


def test_a_lack_of_time_is_retried_with_more_time_alone(prepared):
    run, first, kept = until_held()
    limit = minutes(first)
    finished(["scontrol", "update", f"JobId={first}", "TimeLimit=1"])
    said = run.communicate(timeout=400)[1]
    assert run.returncode == 0 and "At first: its submission ran out of its" in said
    assert asked(first, "%T") == "TIMEOUT"
    assert Counter(subject for subject, _ in calls()) == {"01": 1, "02": 2, "03": 1}
    second = submissions()[1]
    assert (minutes(second), megabytes(second)) == (3 * limit, megabytes(first))
    assert_as_local(kept)


def test_a_cancelled_submission_keeps_what_it_finished_and_is_not_retried(prepared):
    run, first, kept = until_held()
    finished(["scancel", first])
    said = run.communicate(timeout=200)[1]
    assert run.returncode != 0 and said.count("Error: ") == 1
    assert "Mine on target 02: its submission was cancelled" in said
    assert submissions() == [first]
    mitransfer(*COMMAND)
    assert_as_local(kept)


def test_the_submissions_of_a_killed_run_do_no_harm_to_the_next(prepared):
    run, orphan, kept = until_held()
    run.kill()
    run.communicate()
    mitransfer(*COMMAND)
    assert asked(orphan, "%T") == "RUNNING"
    assert_as_local(kept)
    Path("held").unlink()  # It now writes a file that the second run has written too.
    eventually(lambda: asked(orphan, "%T") == "COMPLETED")
    assert len(predictions()) == 12 and not list(Path("results").rglob(".partial*"))
    mitransfer(*COMMAND, "--forcerun", "score")
    assert_as_local(kept)


def test_a_forced_method_runs_again_with_its_threads_and_without_sacct(prepared, monkeypatch):
    save(study_of(SMALL, methods=[{**MINE, "threads": 8}]))
    Path("signal.py").write_text("raise SystemExit('a file that the study does not name')")
    Path("bin").mkdir()
    for name in ("sbatch", "squeue", "scancel", "scontrol", "sinfo", "which", "sh", "bash"):
        Path("bin", name).symlink_to(shutil.which(name))
    monkeypatch.setenv("PATH", str(Path("bin").absolute()))
    mitransfer(*COMMAND)
    mitransfer(*COMMAND, "--forcerun", "predict", "--default-resources", "slurm_account=lab")
    assert len(calls()) == 6
    assert {asked(submission, "%C") for _, submission in calls()} == {"8"}


@pytest.mark.parametrize(
    ("resource", "words"),
    [("slurm_partition=absent", "invalid partition"), ("slurm_extra='--comment=x'", "comment")],
)
def test_a_refusal_by_slurm_or_its_plugin_is_told_and_not_tried_again(prepared, resource, words):
    said = mitransfer(*COMMAND, "--default-resources", resource, fails=True)
    assert said.count("Error: ") == 1 and words in said.partition("Error: ")[2].lower()
    assert "Trying to restart" not in max(Path(".snakemake/log").iterdir()).read_text()
