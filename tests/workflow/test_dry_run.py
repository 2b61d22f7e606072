"""What a dry run says would run, and why. No job runs: planning needs only the files to exist."""

import shutil
from pathlib import Path

import pytest

from mitransfer.cli.main import main
from mitransfer.workflow.digests import fingerprints
from mitransfer.workflow.freshness import record_outputs
from mitransfer.workflow.layout import PACKAGE
from mitransfer.workflow.progress.dry_run import preview
from mitransfer.workflow.progress.last_run import record_run
from support.running import due_jobs, mitransfer, plan_of, save, study_of

MINE = {"name": "Mine", "estimator": "mine.py:classify"}
SWEEP = {"name": "RA-TS", "k": [2, 3]}
METHODS = ["EA-CSP", SWEEP, MINE]
EVERY_METHOD = "EA-CSP, RA-TS (2 settings) and Mine: 3 targets each"
RECORD = Path("results/_cache/last_run.json")


def study(methods=METHODS, dataset=None, **keys):
    return study_of({"files": "s{subject}.edf", **(dataset or {})}, methods=methods, **keys)


def pretend_to_run(plan, rules=None):
    for job in plan.graph.producers.values():
        if rules is None or job.rule in rules:
            for path in map(Path, job.outputs):
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_text("")
            record_outputs(job, plan.graph)
    record_run(plan)


def said(changed=None, forced_rule=None):
    plan = plan_of(changed or study())
    forced = [job.outputs[0] for job in plan.graph.producers.values() if job.rule == forced_rule]
    targets = [
        job.outputs[0] for job in plan.graph.producers.values() if job.rule in ("report", "score")
    ]
    jobs = due_jobs(plan, targets, forced)
    return [line.strip() for line in preview(plan, jobs, forcing=bool(forced))]


def reasons(*arguments, **keys):
    return [line for line in said(*arguments, **keys)[1:] if not line.startswith("Then")]


@pytest.fixture(autouse=True)
def finished_run(scratch):
    for subject in "123":
        Path(f"s{subject}.edf").write_text(subject)
    Path("helper.py").write_text("ANSWER = 0\n")
    Path("mine.py").write_text("import helper\ndef classify(task): return helper.ANSWER\n")
    pretend_to_run(plan_of(study()))


@pytest.mark.parametrize(
    ("changed", "expected"),
    [
        (
            study([{"name": "EA-CSP", "pairs": 1}, SWEEP, MINE], confounds=False),
            ["EA-CSP: 3 targets, because `pairs` changed"],
        ),
        (
            study(["EA-CSP", {**SWEEP, "k": [2, 3, 4, 5]}, MINE]),
            ["RA-TS (2 settings): 3 targets, because `k` has a new value"],
        ),
        (study([*METHODS, "CSP", "RA"]), ["CSP and RA: 3 targets each, because they are new"]),
        (
            study(["EA-CSP", SWEEP, {"name": "Mine", "recipe": ["align", "mine.py:classify"]}]),
            ["Mine: 3 targets, because its recipe changed"],
        ),
        (study(calibration=4), [f"{EVERY_METHOD}, because `calibration` changed"]),
        (
            study(band=[9, 20], calibration=4),
            [
                "preparation: 3 subjects, because `band` changed",
                f"{EVERY_METHOD}, because `band` and `calibration` changed",
            ],
        ),
        (
            study(dataset={"bad_channels": ["C3"]}),
            [
                "preparation: 3 subjects, because `bad_channels` changed",
                f"{EVERY_METHOD}, because `bad_channels` changed",
            ],
        ),
        (
            study(["EA-CSP", SWEEP]),
            ["scores, calibration trials saved and figures, because Mine was removed"],
        ),
        ({**study(), "title": "Other"}, ["the report, because `title` changed"]),
    ],
)
def test_a_changed_study(changed, expected):
    assert reasons(changed) == expected


def test_recordings_that_are_changed_new_or_gone():
    Path("s1.edf").write_text("again")
    Path("s3.edf").unlink()
    Path("s4.edf").write_text("4")
    why = "because s1.edf changed, and s3.edf was removed, and s4.edf is new"
    assert reasons() == [f"preparation: 2 subjects, {why}", f"{EVERY_METHOD}, {why}"]


def test_edited_code_is_named_for_the_methods_that_use_it(monkeypatch):
    Path("helper.py").write_text("ANSWER = 1\n")
    edited, read = PACKAGE / "stages/features/csp.py", Path.read_bytes
    monkeypatch.setattr(Path, "read_bytes", lambda p: read(p) + b"x=1" if p == edited else read(p))
    assert reasons() == [
        "EA-CSP: 3 targets, because mitransfer/stages/features/csp.py changed",
        "Mine: 3 targets, because helper.py changed",
    ]


def test_another_release_of_a_library(monkeypatch):
    monkeypatch.setattr(fingerprints, "version_of", lambda name: "another")
    assert reasons()[1] == f"{EVERY_METHOD}, because a library or a file that it uses changed"


def test_deleted_edited_forced_and_unfinished():
    assert reasons(forced_rule="predict") == [f"{EVERY_METHOD}, because you forced it"]
    Path("results/main/timings.csv").write_text("mine")
    assert reasons()[0].endswith("because scores.csv or a file beside it was edited")
    Path("results/main/timings.csv").unlink()
    assert reasons()[0].endswith("because timings.csv was deleted")
    next(Path("results/_cache/predictions/Mine").iterdir()).unlink()
    assert reasons() == ["Mine: 1 target, because cached files were deleted"]
    pretend_to_run(plan_of(study()), rules=[])
    assert reasons() == ["Mine: 1 target, because the last run did not finish them"]


def test_experiments_are_told_apart():
    changed = study([{"name": "EA-CSP", "pairs": 1}, SWEEP, MINE])
    changed["experiments"]["other"] = study(["CSP"])["experiments"]["main"]
    assert reasons(changed) == [
        "Experiment main",
        "EA-CSP: 3 targets, because `pairs` changed",
        "Experiment other",
        "CSP: 3 targets, because the experiment is new",
    ]


def test_the_record_outlasts_a_clean_and_a_move_of_the_whole_project(monkeypatch, tmp_path_factory):
    main(["clean", str(save(study()))])
    elsewhere = tmp_path_factory.mktemp("elsewhere")
    shutil.copytree(".", elsewhere, dirs_exist_ok=True)
    monkeypatch.chdir(elsewhere)
    Path("results").rename("moved")
    Path("helper.py").write_text("ANSWER = 1\n")
    assert reasons({**study(), "results": "moved"}) == [
        "Mine: 3 targets, because helper.py changed"
    ]


@pytest.mark.parametrize("text", [None, "{", '{"format": 2, "keys": {}}', '{"keys": 1}'])
def test_without_a_usable_record_it_says_what_but_not_why(text):
    RECORD.write_text(text) if text else RECORD.unlink()
    first, second, *_ = said(study([*METHODS, "CSP"]))
    assert "has no record of its last run" in first
    assert second == "CSP: 3 targets"


def test_the_command_explains_a_first_run_and_writes_nothing():
    shutil.rmtree("results")
    first, *rest = mitransfer("run", save(study()), "-n", "scores").splitlines()
    assert first == "20 jobs would run. This is the first run."
    assert rest == ["  preparation: 3 subjects", f"  {EVERY_METHOD}", "Then checks and scores."]
    assert not Path("results").exists()
