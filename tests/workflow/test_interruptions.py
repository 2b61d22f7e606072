"""A run that is cut short finishes with the same command, and the same bytes."""

import os
import resource
import signal
import subprocess
from pathlib import Path

import psutil
import pytest

from support.running import SMALL, command, eventually, run_jobs, save, snakemake, study_of

ARGUMENTS = ("scores", "--cores", 2, "--configfile", "study.yaml")
WAITS = """
import os, pathlib, time

def classify(task):
    if task.target.subject == "02" and os.path.exists("hold"):
        pathlib.Path("scratch").write_text(str(os.getpid()))
        os.rename("scratch", "worker")
        time.sleep(60)
    if task.target.subject == "02" and os.path.exists("fail"):
        raise ArithmeticError("no good")
    return task.target.covariances[:, 0, 0] > task.target.covariances[:, 1, 1]
"""
STUDY = study_of(SMALL, methods=["CSP", {"name": "Waits", "estimator": "waits.py:classify"}, "RA"])


@pytest.fixture(autouse=True)
def undisturbed(scratch):
    Path("waits.py").write_text(WAITS)
    run_jobs({**STUDY, "results": "undisturbed"})
    save(STUDY)


def assert_the_same_command_finishes():
    snakemake(*ARGUMENTS)
    for name in ("scores.csv", "predictions.csv.gz"):
        assert (
            Path("results/main", name).read_bytes() == Path("undisturbed/main", name).read_bytes()
        )
    assert not list(Path("results").rglob(".partial*"))


def gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def in_the_foreground():
    """Tests that a script starts in the background inherit a deafness to Ctrl-C."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def test_ctrl_c_then_a_killed_snakemake_then_a_killed_worker():
    kills = [
        lambda run, worker: os.killpg(run, signal.SIGINT),
        lambda run, worker: os.kill(run, signal.SIGKILL),
        lambda run, worker: os.kill(worker, signal.SIGKILL),
    ]
    Path("hold").touch()
    said = []
    for kill in kills:
        with Path("output").open("w") as output:
            run = subprocess.Popen(
                command(*ARGUMENTS),
                stderr=output,
                start_new_session=True,
                preexec_fn=in_the_foreground,
            )
        eventually(Path("worker").exists)
        workers = psutil.Process(run.pid).children(recursive=True)
        kill(run.pid, int(Path("worker").read_text()))
        assert run.wait(50) != 0
        eventually(lambda workers=workers: all(map(gone, workers)))
        Path("worker").unlink()
        said.append(Path("output").read_text())
        assert not Path("results/main/scores.csv").exists()
    assert "Stopped after" in said[0] and "Error" not in said[0] and "Traceback" not in said[0]
    assert "Waits on target 02: its worker was killed" in said[2]
    Path("hold").unlink()
    assert_the_same_command_finishes()


def test_a_full_disk_then_a_failing_method():
    def no_room():
        """Writes past 200 kB fail halfway, as on a full disk."""
        resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000))

    full = subprocess.run(command(*ARGUMENTS), preexec_fn=no_room, capture_output=True, text=True)
    assert full.returncode and "finished jobs are kept" in full.stderr
    assert not list(Path("results").rglob("*.fif"))

    Path("fail").touch()
    output = snakemake(*ARGUMENTS, "--keep-going", fails=True)
    error, _ = output[output.index("Error: ") :].splitlines()
    assert error == "Error: main: Waits on target 02: ArithmeticError: no good (waits.py, line 10)"
    log = Path(output.partition("Log: ")[2].split()[0])
    assert "waits.py" in log.read_text()
    assert len(list(Path("results/_cache/predictions").rglob("*.npz"))) == 8
    Path("fail").unlink()
    assert_the_same_command_finishes()
