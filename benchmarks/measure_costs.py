"""The jobs' estimates of time and memory against measurements, at the sizes of the papers' studies.

Each study runs on simulated data of its data sets' shapes, for one target and for the two ends of
each sweep. Every job runs in a fork of this process, so its libraries are imported and nothing is
memoised. The time is processor time. The benchmark fails if a job's estimate or measurement is
above `FLOOR_SECONDS` and the two differ by more than `FACTOR`, or if its peak memory is above both
`FLOOR_MEGABYTES` and its estimate. A job that seems too slow is measured once more, and marked.
"""

import importlib
import multiprocessing
import resource
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import yaml

from inputs import FOUR, HANDS
from mitransfer.methods.catalogue import catalogue
from mitransfer.methods.declarations import stages
from mitransfer.methods.networks import has_network
from mitransfer.workflow.job import Job
from mitransfer.workflow.layout import script_path
from mitransfer.workflow.plan import Plan
from mitransfer.workflow.workers.worker import run_script

FACTOR, FLOOR_SECONDS, FLOOR_MEGABYTES = 3, 1, 200
# The estimates were adjusted with the seeds 0 to 2, and never at the sizes of `_other_sizes`.
SEED = 3
STUDIES = Path(__file__).parents[1] / "studies"
PAPERS = ("he2019", "li2021", "li2022", "wei2023", "zheng2020")
COMPOUND = ["hands", "feet", "left_hand_right_foot", "right_hand_left_foot", "rest"]


def stand_in(
    subjects: int, classes: list[str], trials: int, channels: int, sfreq: int, task: float = 4
) -> dict[str, Any]:
    shape = {"subjects": subjects, "classes": classes, "trials": trials, "channels": channels}
    timing = {"sfreq": sfreq, "task_seconds": task, "pause_seconds": 3.75}
    return {"simulated": {**shape, **timing, "sessions": ["0train"]}}


# By their names in the studies. Those that are used within subjects need only two subjects.
STAND_INS = {
    "iv2a": stand_in(9, FOUR, 72, 22, 250),
    "iv1": stand_in(7, HANDS, 100, 59, 100),
    "graz2014": stand_in(14, ["right_hand", "feet"], 50, 15, 512, task=5),
    "iva": stand_in(2, ["right_hand", "feet"], 140, 118, 100, task=3.5),
    "cho": stand_in(2, HANDS, 100, 64, 512, task=3),
    "weibo": stand_in(2, [*HANDS, *COMPOUND], 80, 60, 200),
}


def rows(data: Path | None) -> Iterator[list[str]]:
    """The data are simulated, whatever `data` is."""
    warm_up()
    yield ["Study", "Job", "Estimated (s)", "Measured (s)", "Ratio", "Estimated (MB)", "Peak (MB)"]
    yield ["---"] * 7
    missed = []
    for name, study, whole in studies():
        for job in chosen_jobs(planned(study, SEED), whole):
            (seconds, megabytes), estimate, mark = measure(job), 60 * job.minutes, ""
            # On a virtual machine, the first use of fresh memory can triple a job's time.
            if seconds > max(FLOOR_SECONDS, FACTOR * estimate):
                seconds, mark = measure(job)[0], f" (at first {seconds:.2f})"
            ratio = estimate / seconds
            if max(estimate, seconds) > FLOOR_SECONDS and not 1 / FACTOR <= ratio <= FACTOR:
                missed.append(f"{name}, {job.title}: {estimate:.1f} s for {seconds:.1f} s")
            if megabytes > max(FLOOR_MEGABYTES, job.megabytes):
                missed.append(f"{name}, {job.title}: {job.megabytes:.0f} for {megabytes:.0f} MB")
            times = [f"{estimate:.2f}", f"{seconds:.2f}{mark}", f"{ratio:.2f}"]
            yield [name, job.title, *times, f"{job.megabytes:.0f}", f"{megabytes:.0f}"]
    if missed:
        sys.exit("\n".join(["These estimates are off:", *missed]))


def studies() -> Iterator[tuple[str, dict[str, Any], bool]]:
    """Each with its name, and whether it is short enough to be run up to its report."""
    yield from ((name, _paper(name), name in ("li2022", "zheng2020")) for name in PAPERS)
    yield "catalogue", _rest_of_the_catalogue(), False
    yield "other sizes", _other_sizes(), False
    yield "large cohort", _large_cohort(), False


def _paper(name: str) -> dict[str, Any]:
    text = (STUDIES / f"{name}.yaml").read_text().replace("[first, second]", str(HANDS))
    study = yaml.safe_load(text)
    datasets = {dataset: STAND_INS[dataset] for dataset in study["datasets"]}
    experiments = study["experiments"]
    if name == "li2022":
        both = {"subjects": 2, "sessions": ["0train", "1test"]}
        datasets["iv2a"] = {"simulated": STAND_INS["iv2a"]["simulated"] | both}
    if name == "zheng2020":  # Its other experiments have the size of one of these.
        experiments = {key: experiments[key] for key in ("both-compound", "left-or-right")}
    return {"datasets": datasets, "experiments": experiments}


def _rest_of_the_catalogue() -> dict[str, Any]:
    """The methods of no paper's study, with the protocol of Wei et al. (2023) on 2a."""
    papers = (
        jobs.variants
        for name in PAPERS
        for jobs in Plan.load([STUDIES / f"{name}.yaml"]).experiments.values()
    )
    covered = [variant.entry.recipe for variants in papers for variant in variants]
    methods = [entry.name for entry in catalogue().values() if entry.recipe not in covered]
    experiment = {"dataset": "iv2a", "classes": HANDS, "calibration": 10, "methods": methods}
    return {"datasets": {"iv2a": STAND_INS["iv2a"]}, "experiments": {"2a": experiment}}


def _other_sizes() -> dict[str, Any]:
    """Every method but the networks, with 40 channels and three classes."""
    entries = catalogue().values()
    methods = [entry.name for entry in entries if not (entry.same_as or has_network(entry.recipe))]
    experiment = {"dataset": "other", "classes": FOUR[:3], "rest": [4.25, 5.25], "methods": methods}
    return {
        "datasets": {"other": stand_in(6, FOUR[:3], 40, 40, 160)},
        "experiments": {"other": {**experiment, "calibration": 18, "repeats": 4}},
    }


def _large_cohort() -> dict[str, Any]:
    """As many subjects as PhysioNet has, for the rules that only large cohorts need."""
    methods = ["Auto", "EA-CSP", "RA", "RA-TS-LR", "MEKT-R", "MSTJM", "EA-SS-CSP", "REA-CSP"]
    experiment = {"dataset": "many", "classes": HANDS, "window": [0.5, 3], "methods": methods}
    return {
        "datasets": {"many": stand_in(109, HANDS, 23, 64, 160, task=3)},
        "experiments": {"many": {**experiment, "calibration": 10}},
    }


def planned(study: dict[str, Any], seed: int) -> Plan:
    Path("study.yaml").write_text(yaml.safe_dump({**study, "seed": seed}, sort_keys=False))
    return Plan.load([Path("study.yaml")])


def chosen_jobs(plan: Plan, whole: bool) -> Iterator[Job]:
    """The jobs to measure, each after its inputs. Those that have run before are left out."""
    wanted = [plan.report] if whole else []
    for jobs in plan.experiments.values():
        sweeps: dict[str, list[str]] = {}
        for variant in jobs.variants:
            path = jobs.predictions[variant.title][jobs.subjects[0]]
            sweeps.setdefault(variant.name, []).append(path)
        wanted += [path for paths in sweeps.values() for path in (paths[0], paths[-1])]
    for rule in ("own_curve", "embed", "confounds"):
        of_rule = list(plan.jobs[rule].values())
        wanted += [job.outputs[0] for job in of_rule[:1] + of_rule[-1:]]
    needed = plan.graph.upstream(wanted, lambda job: [*job.inputs, *job.after])
    for path, job in plan.graph.producers.items():
        if path in needed and not (job.is_cached and Path(path).exists()):
            yield job


def warm_up() -> None:
    """Import all that jobs need, as a worker has after a while."""
    for stage in stages().values():
        if "network" not in stage.traits:
            importlib.import_module(stage.module)
    experiment = {"dataset": "small", "classes": HANDS, "methods": ["EA-CSP"]}
    datasets = {"small": stand_in(3, HANDS, 10, 8, 128)}
    study = {"datasets": datasets, "experiments": {"warm-up": experiment}}
    for job in chosen_jobs(planned(study, SEED), whole=True):
        _run(job.rule, job.outputs, job.settings)


def measure(job: Job) -> tuple[float, float]:
    """Its processor time in seconds, and its peak memory above the idle process in megabytes."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        return pool.submit(_run, job.rule, job.outputs, job.settings).result()


def _run(rule: str, outputs: list[str], settings: dict[str, Any]) -> tuple[float, float]:
    paths = list(map(Path, outputs))
    paths[0].parent.mkdir(parents=True, exist_ok=True)
    start, idle = time.process_time(), _peak_megabytes()
    if failure := run_script(script_path(rule), paths, settings, Path("log")):
        raise RuntimeError(failure.cause)
    return time.process_time() - start, _peak_megabytes() - idle


def _peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
