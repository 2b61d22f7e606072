"""The time of whole runs from the command line, including start-up."""

import json
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from inputs import HANDS, dataset, run_study, subjects, timed, write_study

EIGHT = ["CSP", "EA-CSP", "SCM", "RA", "TS", "RA-TS", "MEKT-E", "MEKT-R"]
MODULE = """
import mitransfer
module m:
    snakefile: mitransfer.snakefile()
    config: {"study": "study.yaml"}
use rule * from m as m_*
"""


def rows(data: Path | None) -> Iterator[list[str]]:
    yield from (["Work", "Reference (s)", "mitransfer (s)", "Speed-up", "Agreement"], ["---"] * 5)
    yield _against_a_script(data)
    yield _against_moabb(data)
    yield from _overhead()


def _script(name: str, *arguments: str) -> float:
    words = [sys.executable, str(Path(__file__).with_name(name)), *arguments]
    private = {**os.environ, "MNE_DATA": str(Path.cwd()), "_MNE_FAKE_HOME_DIR": str(Path.cwd())}
    return timed(lambda: subprocess.run(words, check=True, capture_output=True, env=private))[0]


def _against_a_script(data: Path | None) -> list[str]:
    cohort = subjects("T", data)
    matrices, labels = (
        [getattr(one, name) for one in cohort] for name in ("covariances", "labels")
    )
    np.savez("all.npz", covariances=matrices, labels=labels)
    for one in cohort:
        np.savez(
            f"sub-{one.subject}.npz", covariances=one.covariances, labels=np.take(HANDS, one.labels)
        )
    slow = _script("plain.py", "all.npz", "plain.npy")
    write_study({"files": "sub-{subject}.npz"}, "eight", methods=EIGHT)
    fast = timed(lambda: run_study(cores=1))[0]
    ours = pd.read_csv("eight/main/predictions.csv.gz")["predicted"]
    same = np.mean(ours == np.take(HANDS, np.load("plain.npy")))
    return [
        "Eight methods on 2a, one core",
        f"{slow:.1f}",
        f"{fast:.1f}",
        f"{slow / fast:.1f}x",
        f"{same:.1%} of predictions",
    ]


def _against_moabb(data: Path | None) -> list[str]:
    subjects("physionet", data)
    source = dataset("physionet", data)
    jobs = write_study(source, "prepared").jobs["epochs"].values()
    files = [[file["path"] for file in job.settings["origin"]["files"]] for job in jobs]
    # MNE's windows include their last sample, and MOABB's filter is of order 4.
    Path("files.json").write_text(json.dumps([files, 3.5 - 1 / (160 if data else 128)]))
    slow = _script("with_moabb.py", "files.json", "moabb.csv")
    write_study(source, "two", methods=["CSP", "SCM"], filter_order=4)
    fast = timed(lambda: run_study(cores=1))[0]
    theirs = pd.read_csv("moabb.csv").sort_values(["pipeline", "subject"])["score"].to_numpy()
    same = np.isclose(theirs, pd.read_csv("two/main/scores.csv")["accuracy"], atol=1e-4)
    work = "`CSP` and `SCM` from 64-channel files, against MOABB, one core"
    return [
        work,
        f"{slow:.1f}",
        f"{fast:.1f}",
        f"{slow / fast:.1f}x",
        f"{same.sum()} of {len(same)} scores",
    ]


def _overhead() -> Iterator[list[str]]:
    """Jobs so small that their time is all overhead."""
    source = {"simulated": {"subjects": 4, "trials": 4, "channels": 2}}
    plan = write_study(source, "many", methods=[{"name": "CSP", "pairs": list(range(1, 501))}])
    run_study(plan.experiments["main"].checks)
    count = len(plan.jobs["predict"])
    busy, idle = (timed(run_study)[0] for _ in range(2))
    yield [
        f"{count} tiny jobs, two cores",
        "",
        f"{busy:.1f}",
        f"{1000 * busy / count:.0f} ms per job",
        "",
    ]
    yield ["The same study, already up to date", "", f"{idle:.1f}", "", ""]
    shutil.rmtree("many/_cache/predictions")
    shutil.rmtree("many/main")
    Path("Snakefile").write_text(MODULE)
    words = [str(Path(sys.executable).with_name("snakemake")), "--cores", "2", "m_scores"]
    module = timed(lambda: subprocess.run(words, check=True, capture_output=True))[0]
    work = "The same jobs as a module with no profile, against `mitransfer run`"
    yield [work, f"{busy:.1f}", f"{module:.1f}", f"{busy / module:.2f}x", ""]
