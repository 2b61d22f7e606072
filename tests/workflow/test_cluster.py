"""Submissions, retries and several hosts, without a cluster. test_slurm.py has a real one."""

import os
import queue
import threading
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import pytest

from mitransfer.disk import replacing
from mitransfer.workflow.cluster.retries import Ending, judge
from mitransfer.workflow.cluster.submissions import Packer
from mitransfer.workflow.freshness import forget, record_outputs
from mitransfer.workflow.plan import Plan
from mitransfer.workflow.results_folder import leftovers, remove_abandoned
from mitransfer.workflow.workers.failures import Failure, JobError, failure_left_in, leave_failure
from mitransfer.workflow.workers.pool import execute
from support.running import ROOT, SMALL, plan_of, run_jobs, study_of


@pytest.fixture(autouse=True)
def fresh_workers(monkeypatch):
    """A worker stays in the folder where it was started."""
    idle = defaultdict(queue.LifoQueue)
    monkeypatch.setattr("mitransfer.workflow.workers.pool._idle", idle)
    yield
    while not idle[1].empty():
        idle[1].get().shutdown()


def packed(plan, **settings):
    jobs = [job for job in plan.graph.producers.values() if job.rule != "download"]
    submissions = list(Packer(plan, **settings).pack(jobs))
    assert sorted(j.outputs for s in submissions for j in s.jobs) == sorted(j.outputs for j in jobs)
    return submissions


@pytest.mark.parametrize("study", sorted((ROOT / "studies").glob("*.yaml")), ids=lambda p: p.stem)
def test_a_papers_study_asks_for_an_hour_at_most_unless_one_job_needs_more(study):
    submissions = packed(Plan.load([study]))
    assert all(each.runtime <= 60 for each in submissions if len(each.jobs) > 1)
    assert all(each.runtime >= 3 * sum(job.minutes for job in each.jobs) for each in submissions)
    assert max(each.runtime for each in submissions) <= 240
    assert max(each.mem_mb for each in submissions) <= 16_000


@pytest.mark.parametrize("runtime", [1, 30])
def test_no_two_submissions_wait_for_each_other_and_experiments_share_no_predictions(runtime):
    study = study_of({"simulated": {"subjects": 12, "sessions": 2}}, methods=["CSP", "EA-CSP"])
    main = study["experiments"]["main"]
    study["experiments"] |= {"same": {**main, "calibration": 4}, "other": {**main, "band": [9, 20]}}
    plan = plan_of(study)
    submissions = packed(plan, given={rule.name: {"runtime": runtime} for rule in plan.rules})
    done, waiting = set(), submissions
    while waiting:
        needs = [{p for job in s.jobs for p in (*job.inputs, *job.after)} for s in waiting]
        makes = [{job.outputs[0] for job in s.jobs} for s in waiting]
        ready = [needed <= done | made for needed, made in zip(needs, makes, strict=True)]
        assert any(ready)
        done.update(*(made for made, can in zip(makes, ready, strict=True) if can))
        waiting = [s for s, can in zip(waiting, ready, strict=True) if not can]
    for each in submissions:
        assert each.runtime == runtime * len(each.jobs) == sum(map(each.runtime_of, each.jobs))
        if each.jobs[0].rule == "predict":
            assert len({job.title.partition(":")[0] for job in each.jobs}) == 1


@pytest.fixture
def interrupted():
    """Of a submission's three jobs, the first has finished and the second has begun."""
    plan = plan_of(study_of(SMALL))
    submission = Packer(plan).submission(list(plan.jobs["predict"].values()))
    first, second, _ = submission.jobs
    for path in map(Path, [first.outputs[0], first.log, second.log]):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
    return plan.graph, submission


@pytest.mark.parametrize(
    ("state", "failure", "growth", "words"),
    [
        ("TIMEOUT", None, (3, 1), "ran out of its"),
        ("OUT_OF_MEMORY", None, (1, 2), "needs more than"),
        ("OUT_OF_MEMORY", Failure("killed", True), (1, 2), "predict:mem_mb="),
        ("FAILED", Failure("killed", True), (1, 2), "predict:mem_mb="),
        ("FAILED", Failure("no good"), (1, 1), "no good"),
        ("CANCELLED", None, (1, 1), "was cancelled"),
        ("NODE_FAIL", None, (1, 1), "NODE_FAIL. Run the same command again"),
        ("", None, (1, 1), "no such partition\nLog: node.log"),
    ],
)
def test_only_what_was_lacking_grows(interrupted, state, failure, growth, words):
    graph, submission = interrupted
    before, second = replace(submission), submission.jobs[1]
    if failure:
        leave_failure(second.log, failure)
    said = "no such partition\n    sbatch call:\n ..."
    verdict = judge(submission, Ending(state, said, ("node.log",)), graph, 0)
    assert (submission.runtime / before.runtime, submission.mem_mb / before.mem_mb) == growth
    assert verdict.retry == (growth != (1, 1))
    assert list(verdict.causes) == second.outputs and words in verdict.causes[second.outputs[0]]


def test_an_error_beside_a_lack_of_time_is_kept_and_its_job_is_not_run_again(interrupted):
    graph, submission = interrupted
    first, second, third = submission.jobs
    leave_failure(second.log, Failure("no good"))
    verdict = judge(submission, Ending("TIMEOUT"), graph, 0)
    assert verdict.retry and list(verdict.causes) == second.outputs + third.outputs
    # Neither has its inputs, so either would fail in other words if it ran.
    execute(first, graph, first.log)
    with pytest.raises(JobError, match=r"^no good$"):
        execute(second, graph, second.log)


def test_a_failure_that_shows_late_on_a_network_drive_is_waited_for(interrupted):
    graph, submission = interrupted
    second = submission.jobs[1]
    threading.Timer(0.2, leave_failure, [second.log, Failure("killed", True)]).start()
    assert judge(submission, Ending("FAILED"), graph, 60).retry


def test_a_record_that_shows_late_on_a_network_drive_is_waited_for():
    plan = run_jobs(study_of(SMALL), "own_curve")
    graph, (score,), (job,) = (
        plan.graph,
        *(plan.jobs[r].values() for r in ("score", "labels_saved")),
    )
    forget(score, graph)
    with pytest.raises(JobError, match=r"scores\.csv is out of date"):
        execute(job, graph, "first.log")
    threading.Timer(0.2, record_outputs, [score, graph]).start()
    execute(job, graph, "second.log", latency=60)
    assert Path(job.outputs[0]).is_file()


@pytest.mark.parametrize(("name", "lacks_memory"), [("SIGKILL", True), ("SIGSEGV", False)])
def test_a_crash_is_no_lack_of_memory(name, lacks_memory):
    Path("dies.py").write_text(
        f"import os, signal\ndef classify(task): os.kill(os.getpid(), signal.{name})\n"
    )
    plan = run_jobs(
        study_of(SMALL, methods=[{"name": "D", "estimator": "dies.py:classify"}]), "check"
    )
    job = next(iter(plan.jobs["predict"].values()))
    with pytest.raises(JobError, match="its worker"):
        execute(job, plan.graph, job.log)
    assert failure_left_in(job.log).lacks_memory == lacks_memory


def test_of_two_writers_each_publishes_a_whole_file():
    path = Path("file.npz")
    with replacing(path) as slow, slow.open("wb", buffering=0) as file:
        file.write(b"a" * 10)
        with replacing(path) as fast:
            fast.write_bytes(b"b" * 1000)
        assert path.read_bytes() == b"b" * 1000
        file.write(b"a" * 990)
    assert path.read_bytes() == b"a" * 1000 and list(Path().glob("*.npz")) == [path]


def test_a_run_removes_old_half_written_files_and_clean_all_of_them():
    plan = plan_of(study_of(SMALL))
    path = Path(next(iter(plan.jobs["epochs"].values())).outputs[0])
    with replacing(path) as recent:
        released = path.with_name(f".partial-{path.name}")
        for each in (recent, released):
            each.touch()
        assert set(leftovers(plan.graph)) == {recent, released}
        os.utime(released, (0, 0))
        remove_abandoned(plan.graph)
        assert list(path.parent.iterdir()) == [recent]
