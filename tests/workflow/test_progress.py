"""Progress, warnings and errors, as a run shows them."""

import json
import re
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

from mitransfer.cli import methods
from mitransfer.cli.main import main
from mitransfer.report.text.answer import FirstScreen, summary
from mitransfer.report.text.warnings import StudyWarning
from mitransfer.workflow.job import Job
from mitransfer.workflow.layout import script_path
from mitransfer.workflow.progress.bars import Bars
from mitransfer.workflow.progress.messages import (
    Message,
    answer,
    folded,
    in_full,
    recording_warnings,
)
from mitransfer.workflow.progress.narrator import Narrator, Request
from mitransfer.workflow.progress.phases import PhaseProgress, ProgressLines, Step
from mitransfer.workflow.workers.worker import run_script
from support.running import SMALL, plan_of, run_jobs, study_of

JOBS = [Step("Predict", "predict") for _ in range(3)]


def phase_after_one_job_of_ten_seconds():
    clock = SimpleNamespace(now=0)
    phase = PhaseProgress("Predict", 3, lambda: clock.now)
    phase.start(JOBS[0])
    clock.now = 10
    phase.end(JOBS[0], succeeded=True)
    return phase, clock


def test_the_time_left_counts_down_only_while_the_phase_runs():
    phase, clock = phase_after_one_job_of_ten_seconds()
    clock.now = 100
    assert phase.seconds_left == 20
    phase.start(JOBS[1])
    clock.now = 104
    assert phase.seconds_left == 16
    clock.now = 200
    assert phase.seconds_left == 10


def test_bars_fit_a_narrow_terminal_and_leave_the_cursor_on(monkeypatch, capsys):
    for name, value in {"COLUMNS": "40", "FORCE_COLOR": "1", "TERM": "xterm"}.items():
        monkeypatch.setenv(name, value)
    phases = [phase_after_one_job_of_ten_seconds()[0], PhaseProgress("Report", 120)]
    bars = Bars(phases, lambda: ["Warning: [bold] " + "long " * 20], colour=True)
    drawn = capsys.readouterr().err
    bars.close(keep=False)
    assert drawn.rfind("\x1b[?25h") > drawn.rfind("\x1b[?25l")
    lines = re.sub(r"\x1b\[[\d?;]*\w", "", drawn).splitlines()[-3:]
    assert re.fullmatch(r"Predict \S+ +1/3 0:20 left *", lines[0])
    assert re.fullmatch(r"Report +\S+ +0/120 waiting *", lines[1])
    assert lines[2].startswith("Warning: [bold] long")
    assert max(map(len, lines)) < 40


def test_a_piped_run_shows_that_it_is_alive(capsys):
    phase, _ = phase_after_one_job_of_ten_seconds()
    phase.start(JOBS[1])
    lines, said = ProgressLines([phase], first_pause=0.01), ""
    for _ in range(1000):
        if said := capsys.readouterr().err:
            break
        time.sleep(0.01)
    lines.close(keep=True)
    assert "] Predict: 1 of 3, 0:20 left\n" in said


def test_like_warnings_are_folded_and_others_are_not():
    warnings = [Message(f"s{n}", "is flat.") for n in range(9)] * 2
    warnings += [Message(f"s{n}", f"{n} trials at C{n} are left out.") for n in range(2, 8)]
    warnings += [Message("s1", "has 3 runs."), Message("s2", "has 4 runs.")]
    assert folded(warnings) == [
        "s0, s1, s2 and 6 more: is flat.",
        "s2: 2 trials at C2 are left out. Similar warnings apply to s3, s4, s5 and 2 more.",
        "s1: has 3 runs.",
        "s2: has 4 runs.",
    ]
    assert len(in_full(warnings)) == 9 and "s7 and s8: is flat." in in_full(warnings)[0]


def test_notes_are_folded_by_their_kind_and_reason_where_they_have_them():
    def folded_notes(*notes):
        plan = plan_of(study_of(SMALL))
        notes = [{"level": "warning", "where": f"s{n}", **note} for n, note in enumerate(notes)]
        checks = Path(plan.experiments["main"].checks)
        checks.parent.mkdir(parents=True, exist_ok=True)
        checks.write_text(json.dumps({"subjects": {"01": {"notes": notes}}}))
        return folded(recording_warnings(plan))

    # Channels in lower case look like words, and reasons in upper case do not.
    dropped = [{"text": f"dropped: {name}."} for name in ("cz", "pz", "oz", "fz")]
    flat = [{**note, "kind": "channels_dropped", "reason": "flat"} for note in dropped]
    assert folded_notes(*flat) == ["s0: dropped: cz. Similar warnings apply to s1, s2 and s3."]
    reasons = ("NaN", "EOG", "EMG", "ECG")
    assert len(folded_notes(*({"text": f"dropped, {why}.", "reason": why} for why in reasons))) == 4
    # A reader's warnings are of one kind, but each says something else.
    assert len(folded_notes(*({**note, "kind": "reader"} for note in dropped))) == 4


def test_the_answer_has_whole_paragraphs_and_repeats_no_warning(monkeypatch):
    long = "word " * 50 + "end."
    section = {"name": "main", "setting": long, "data": "Data: some."}
    section["answer"] = {"headline": long, "lines": ["Short."]}
    screen = FirstScreen(
        [section], [], 0, [StudyWarning(long, 1, False)], [StudyWarning("", 1, False)]
    )
    monkeypatch.setattr("mitransfer.report.text.answer.first_screen", lambda sections: screen)
    Path("summary.txt").write_text(summary([], Path("report.html"), "Title"))
    assert answer(Job("report", "", {}, outputs=["report.html"])).splitlines() == [
        *("Title", "", f"main: {long}. Data: some.", f"  {long}", "  Short."),
        *("", "Report: report.html"),
    ]


def test_a_fault_in_a_users_stage_is_no_bug_of_ours():
    Path("mine.py").write_text("def classify(task):\n    return [0]\n")
    methods = [{"name": "Mine", "estimator": "mine.py:classify"}]
    methods.append({"name": "SVM", "recipe": ["csp", {"sklearn.svm.SVC": {"C": -1}}]})
    plan = run_jobs(study_of(SMALL, methods=methods), "check")
    mine, *_, svm = plan.jobs["predict"].values()

    def cause(job, **changes):
        settings = {**job.settings, **changes}
        script = script_path("predict")
        return run_script(script, [Path("out")], settings, Path("log"), job.user_modules).cause

    assert re.fullmatch(r"mine\.py:classify must give a class number .*", cause(mine))
    assert re.fullmatch(r"InvalidParameterError: The 'C' .*\nLog: log", cause(svm))
    assert re.fullmatch(r"a bug in mitransfer: TypeError: .*\nLog: log", cause(svm, protocol=1))


def test_a_bug_in_a_command_gives_a_line_and_a_log(monkeypatch):
    monkeypatch.setattr(methods, "methods", lambda stages: {}["lost"])
    with pytest.raises(SystemExit) as stop:
        main(["methods"])
    line, log = str(stop.value).split("\nLog: ")
    stack = Path(log).read_text()
    Path(log).unlink()
    assert line == "Error: a bug in mitransfer: KeyError: 'lost'"
    assert "Traceback" in stack


def test_a_retry_counts_each_job_once_and_turns_an_error_into_a_warning(capsys):
    plan = plan_of(study_of(SMALL))
    first, second, third = (Step("Predict", "predict", j) for j in plan.jobs["predict"].values())
    narrator = Narrator(plan, Request())
    narrator.begin({"Predict": 3}, None)
    for step in (first, second, third):
        narrator.started(step)
    narrator.finished(first)
    narrator.failed(second, "it lacked time. Ask for more.")
    narrator.failed(third, None)
    for step in (first, second, third):
        narrator.started(step)
        narrator.finished(step)
    narrator.end_in_success()
    _, done, warning = capsys.readouterr().err.splitlines()
    assert done.endswith("Predict: 3 jobs done")
    assert warning.endswith("target 02: succeeded when tried again. At first: it lacked time.")


def test_a_terminal_shows_the_studys_warnings_under_the_bars_and_wraps_them(monkeypatch, capsys):
    for name, value in {"COLUMNS": "50", "FORCE_COLOR": "1", "TERM": "xterm"}.items():
        monkeypatch.setenv(name, value)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    plan = plan_of(study_of({**SMALL, "window": [0, 3]}, window=[0, 2]))
    narrator = Narrator(plan, Request(colour=False))
    narrator.begin({"Predict": 3}, None)
    during = capsys.readouterr().err
    narrator.end_in_failure()
    assert "0/3" in during and "Warning: experiments.main: its `window`" in during
    warning = "Warning:" + capsys.readouterr().err.rpartition("Warning:")[2]
    assert max(map(len, warning.splitlines())) <= 50
    assert warning.split() == f"Warning: {plan.warnings[0]}".split()
