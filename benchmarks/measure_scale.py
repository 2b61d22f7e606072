"""The time and peak memory of single jobs on large simulated cohorts, for each kind of method."""

import json
import resource
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from inputs import run_study, timed, write_study
from mitransfer.workflow.cluster.submissions import WORKER_MEGABYTES
from mitransfer.workflow.job import Job
from mitransfer.workflow.layout import script_path
from mitransfer.workflow.plan import Plan
from mitransfer.workflow.workers.worker import run_script

COHORTS = [
    {"subjects": 109, "channels": 64, "trials": 23},
    {"subjects": 90, "channels": 22, "trials": 72},
]
METHODS = [
    "EA-CSP",
    "RA",
    "REA-CSP",
    "EA-SS-CSP",
    "RA-TS",
    "MEKT-R",
    "CA-JDA",
    "MSTJM",
    "MSTJM-C4",
    "Semi-STM-proto",
    "CSP-MA-CMA",
    "Transfer-CSP",
    "Auto",
]


def rows(data: Path | None) -> Iterator[list[str]]:
    names = [
        f"{c['subjects']} subjects, {c['channels']} channels, {2 * c['trials']} trials"
        for c in COHORTS
    ]
    yield from (["Job", *names], ["---"] * 3)
    columns = []
    for design in COHORTS:
        plan = write_study(
            {"simulated": design},
            f"scale-{design['subjects']}",
            methods=METHODS,
            calibration=10,
            repeats=1,
        )
        run_study(plan.experiments["main"].checks)
        for total in plan.jobs["total"].values():
            run_study(total.outputs[0])
        jobs = {
            rule: next(iter(plan.jobs[rule].values()))
            for rule in ("epochs", "covariances", "check", "contribution")
        }
        totals = {job.settings["steps"][-1]["function"]: job for job in _pooling(plan)}
        jobs["Sufficient statistics for `RA`"] = totals["mitransfer.stages.classify.mdm:mdm"]
        first = [job for job in plan.jobs["predict"].values() if job.settings["target"] == "01"]
        columns.append(jobs | {f"`{name}`": job for name, job in zip(METHODS, first, strict=True)})
    for name in columns[0]:
        yield [name, *(_measure(column[name]) for column in columns)]


def _pooling(plan: Plan) -> list[Job]:
    return [job for job in plan.jobs["total"].values() if job.settings["steps"]]


def _measure(job: Job) -> str:
    """Run the job in a new process, so that the peak memory is that of this job alone."""
    done = subprocess.run(
        [sys.executable, __file__],
        input=json.dumps([job.rule, job.settings]),
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    return f"{done.stdout.strip()} of {(WORKER_MEGABYTES + job.megabytes) / 1000:.1f} GB"


if __name__ == "__main__":
    rule, settings = json.load(sys.stdin)
    seconds, failure = timed(
        lambda: run_script(script_path(rule), [Path("output")], settings, Path("log"))
    )
    if failure:
        sys.exit(failure.cause)
    print(f"{seconds:.0f} s, {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6:.1f}")
