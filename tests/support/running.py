"""Running studies: through Snakemake, or job by job in this process, which starts faster."""

import re
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import yaml

from mitransfer.preprocessing.subject import Subject
from mitransfer.storage import read_json
from mitransfer.workflow.freshness import Agenda, record_outputs
from mitransfer.workflow.layout import script_path
from mitransfer.workflow.plan import Plan
from mitransfer.workflow.workers.worker import _main_of

ROOT = Path(__file__).parents[2]
HANDS = ["left_hand", "right_hand"]
SMALL = {"simulated": {"subjects": 3, "trials": 12, "channels": 6}}


def study_of(dataset, /, **experiment):
    experiment = {"dataset": "data", "classes": HANDS, "methods": ["EA-CSP"], **experiment}
    return {"datasets": {"data": dataset}, "experiments": {"main": experiment}}


def save(study, path="study.yaml"):
    Path(path).write_text(yaml.safe_dump(study, sort_keys=False, allow_unicode=True), "utf-8")
    return Path(path)


def plan_of(study):
    return Plan.load([save(study)])


def run_jobs(study, until="score"):
    plan = study if isinstance(study, Plan) else plan_of(study)
    for rule in (rule.name for rule in plan.rules):
        for job in plan.jobs[rule].values():
            outputs = list(map(Path, job.outputs))
            outputs[0].parent.mkdir(parents=True, exist_ok=True)
            _main_of(script_path(rule))(*outputs, **job.settings)
            record_outputs(job, plan.graph)
        if rule == until:
            return plan
    raise AssertionError(f"no rule {until}")


def controls_of(study):
    """What the confound checks of the experiment `main` find, by name. No method is run."""
    plan = plan_of(study)
    for rule in ("predict", "score", "own_curve", "labels_saved"):
        plan.jobs[rule].clear()
    run_jobs(plan, "confounds")
    return {c["control"]: c for c in read_json(Path("results/main/confounds.json"))["controls"]}


def due_jobs(plan, targets, forced=()):
    """Those that a run for the `targets` would start."""
    agenda = Agenda(plan.graph, forced)

    def needs(job):
        return [path for path in agenda.inputs(job) if agenda.is_due(job) or Path(path).exists()]

    return list(filter(agenda.is_due, plan.graph.upstream(targets, needs).values()))


def due(study):
    """The titles of the jobs that a full run would start."""
    plan = study if isinstance(study, Plan) else plan_of(study)
    targets = [plan.report, *(jobs.scores for jobs in plan.experiments.values())]
    return sorted(job.title for job in due_jobs(plan, targets))


def prepared(study):
    """The subjects of a study's first experiment, checked."""
    jobs = next(iter(run_jobs(study, "check").experiments.values()))
    return {name: Subject.read(Path(paths[0])) for name, paths in jobs.prepared.items()}


def checks_of(plan):
    return read_json(Path(next(iter(plan.experiments.values())).checks))["subjects"]


def notes_of(plan):
    subjects = checks_of(plan).values()
    return "\n".join(f"{n['where']}: {n['text']}" for s in subjects for n in s["notes"])


def command(*arguments, root=ROOT):
    return [sys.executable, "-m", "snakemake", "-s", str(root / "Snakefile"), *map(str, arguments)]


def snakemake(*arguments, root=ROOT, cwd=None, fails=False):
    return finished(command(*arguments, root=root), cwd, fails)


def mitransfer(*arguments, cwd=None, fails=False):
    return finished(
        [Path(sys.executable).with_name("mitransfer"), *map(str, arguments)], cwd, fails
    )


def finished(words, cwd=None, fails=False):
    done = subprocess.run(words, cwd=cwd, capture_output=True, text=True, timeout=600)
    output = done.stdout + done.stderr
    assert (done.returncode != 0) == fails, output[-4000:]
    return output


def eventually(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def planned(output):
    """The titles of the jobs in Snakemake's output, which a run shows only with --verbose."""
    assert "Building DAG of jobs" in output, "run it with --verbose"
    return sorted(re.findall(r"^Job \d+: (.*)$", output, re.MULTILINE))


def table(name="scores.csv", experiment="main", results="results"):
    text = {"target": str, "session": str}
    return pd.read_csv(Path(results, experiment, name), dtype=text, keep_default_na=False)


def percent(scores):
    return 100 * scores.groupby("method").accuracy.mean()
