"""The benchmarks' data, prepared by the workflow itself."""

import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import yaml

from mitransfer.arrays import Array
from mitransfer.evaluation.cohort import Cohort, Trials
from mitransfer.evaluation.protocol import Protocol
from mitransfer.evaluation.runs import evaluate
from mitransfer.evaluation.splits import Split
from mitransfer.methods.catalogue import lookup
from mitransfer.methods.recipes import Recipe
from mitransfer.stages.task import Source
from mitransfer.workflow.plan import Plan

HANDS = ["left_hand", "right_hand"]
FOUR = [*HANDS, "feet", "tongue"]
PHYSIONET = "physionet/MNE-eegbci-data/files/eegmmidb/1.0.0/S{subject}/S{subject}R{run}.edf"
T = TypeVar("T")


def dataset(name: str, data: Path | None) -> dict[str, Any]:
    """The study keys of one set of test recordings, or without `data` of a simulated stand-in.

    `name` is `T` or `E` for a session of BCI Competition IV 2a, `four` for its four classes, `1` or
    `2` for a session of 2b, and `physionet` or `executed` for imagined or executed movement.
    """
    if data is None:
        design: dict[str, Any] = {"channels": 3, "trials": 60} if name in ("1", "2") else {}
        if name in ("physionet", "executed"):
            design = {"subjects": 10, "channels": 64, "trials": 22}
        classes = FOUR if name == "four" else HANDS
        return {"simulated": {"trials": 72, "classes": classes, "sessions": name, **design}}
    if name == "physionet":
        events = dict(zip(HANDS, ("T1", "T2"), strict=True))
        return {"files": f"{data}/{PHYSIONET}", "runs": [4, 8, 12], "events": events}
    if name == "executed":
        return {"files": f"{data}/physionet-executed/sub-{{subject}}.npz"}
    folder, session = ("iv2a-10-30", "T") if name == "four" else ("iv2a-8-35", name)
    if name in ("1", "2"):
        folder = "iv2b"
    return {"files": f"{data}/{folder}/sub-{{subject}}_ses-{{session}}.npz", "sessions": session}


def write_study(source: dict[str, Any], results: str, **experiment: Any) -> Plan:
    main = {"dataset": "data", "classes": HANDS, "methods": ["CSP"], **experiment}
    study = {"results": results, "datasets": {"data": source}, "experiments": {"main": main}}
    Path("study.yaml").write_text(yaml.safe_dump(study))
    return Plan.load([Path("study.yaml")])


def command(target: str, cores: int) -> list[str]:
    program = Path(sys.executable).with_name("mitransfer")
    return [str(program), "run", "study.yaml", target, "--cores", str(cores)]


def run_study(target: str = "scores", cores: int = 2) -> None:
    done = subprocess.run(command(target, cores), capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr[-3000:])


def subjects(name: str, data: Path | None, classes: list[str] = HANDS) -> list[Source]:
    jobs = write_study(dataset(name, data), "prepared", classes=classes).experiments["main"]
    run_study(jobs.checks)
    cohort = Cohort(jobs.prepared, Protocol(classes))
    return [cohort.sessions(subject)[0].source for subject in cohort.usable]


def predictions(
    name: str | list[Any],
    params: dict[str, Any],
    sources: list[Source],
    target: Source,
    **protocol: Any,
) -> list[tuple[Array, Array]]:
    """The true and predicted labels of each draw, as a job of the workflow makes them."""
    rules = Protocol(FOUR[: target.labels.max() + 1], **protocol)
    split = Split(tuple(sources), Trials("0", target, np.arange(len(target))))
    recipe = lookup(name).recipe if isinstance(name, str) else Recipe.parse(name)
    method = recipe.with_params(params).resolved
    outcomes = evaluate(method, [split], rules, target.subject)
    return [(one.labels, one.predicted) for one in outcomes if one.condition == "main"]


def timed(work: Callable[[], T]) -> tuple[float, T]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result
