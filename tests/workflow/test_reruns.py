"""What reruns after a change to a finished study. Most tests ask the plan; a few ask Snakemake."""

import os
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from mitransfer.cli.main import main
from mitransfer.disk import stamp
from mitransfer.workflow.digests import checksums
from mitransfer.workflow.digests.python_files import read_source
from mitransfer.workflow.layout import PACKAGE
from support.running import HANDS, due, mitransfer, plan_of, planned, save, snakemake, table
from support.samples import raw

pytestmark = pytest.mark.xdist_group("reruns")

OWN = "from sklearn.naive_bayes import GaussianNB\n\nbayes = GaussianNB()\n"
SWEEP = {"name": "TS", "k": [2, 3]}
MINE = {"name": "Mine", "recipe": ["tangent", "mine.py:bayes"]}
ALL = {"CSP", "RA", 'TS {"k": 2}', 'TS {"k": 3}', "Mine"}


def study(methods=("CSP", "RA", SWEEP, MINE), **keys):
    common = {"dataset": "lab", "classes": HANDS, **keys}
    return {
        "datasets": {"lab": {"files": "s{subject}_raw.fif"}},
        "experiments": {
            "main": {**common, "methods": list(methods)},
            "alone": {**common, "methods": ["SCM"], "transfer": "sessions", "split": "time"},
        },
        "figures": {"embeddings": False},
    }


def run(*arguments, cwd=None):
    return snakemake(*arguments, "--verbose", "--cores", 2, "--configfile", "study.yaml", cwd=cwd)


@pytest.fixture(scope="module")
def finished_run(tmp_path_factory):
    home = tmp_path_factory.mktemp("finished")
    raw(1).save(home / "s1_raw.fif", verbose="error")
    # One channel fewer draws a warning.
    second = raw(2)
    second.drop_channels(second.ch_names[0]).save(home / "s2_raw.fif", verbose="error")
    (home / "mine.py").write_text(OWN)
    save(study(), home / "study.yaml")
    run(cwd=home)
    return home


@pytest.fixture(autouse=True)
def copy(finished_run, scratch):
    """As `cp -r` makes it: in another place, with new dates in another order."""
    shutil.copytree(finished_run, ".", dirs_exist_ok=True, copy_function=shutil.copy)


def pending(changed=None):
    """The methods, prepared subjects and experiments' scores that would be redone."""
    titles = due(changed or study())
    methods = {t.partition(": ")[2].partition(" on target")[0] for t in titles if " on target" in t}
    subjects = {t.partition(":")[0][-1] for t in titles if t.startswith("lab, subject")}
    return methods, subjects, {t.partition(":")[0] for t in titles if t.endswith(": score")}


def test_a_copy_reruns_nothing_whatever_snakemake_remembers_and_still_warns():
    for path in Path("results/_cache/epochs").iterdir():
        os.utime(path, (4e9, 4e9))
    shutil.rmtree("results/_cache/covariances")
    output = run()
    assert "Nothing to be done" in output
    assert "common channels" in output
    assert "out of date" not in output


def test_a_run_stops_at_cached_files_but_a_summary_has_them_all():
    considered = re.findall(r"candidate job (\w+)", run("--debug-dag"))
    assert set(considered) == {"all", "report", "figures", "labels_saved", "confounds", "score"}
    shutil.rmtree("results/_cache/covariances")
    summary = [line.split("\t") for line in run("--summary").splitlines() if "\t" in line][1:]
    assert {tuple(row[-2:]) for row in summary if "covariances" not in row[0]} == {
        ("ok", "no update")
    }
    assert sum(row[2] == "predict" for row in summary) == 12


def test_a_summary_and_a_graph_show_every_job_and_what_is_due():
    assert run("--summary").count("_cache/epochs/") == 2
    assert "dashed" in next(line for line in run("--dag").splitlines() if '"score' in line)
    save(study(["CSP", "EA-CSP"]))
    said = run("--summary")
    plans = {row[0]: row[-1] for row in (line.split("\t") for line in said.splitlines())}
    assert plans["results/main/scores.csv"] == "update pending"
    assert plans["results/alone/scores.csv"] == "no update"
    assert "out of date" in said


def test_snakemakes_report_and_deleting_all_output():
    run("--report", "snakemake.html")
    assert "Overview" in Path("snakemake.html").read_text()
    said = snakemake("--configfile", "study.yaml", "--delete-all-output")
    assert "Deleting results/main/scores.csv" in said
    left = [path for path in Path("results").rglob("*") if path.suffix in (".npz", ".csv", ".png")]
    assert not left and Path("s1_raw.fif").exists()


def test_a_cached_file_that_the_study_does_not_have_is_refused_in_a_line():
    target = "results/_cache/epochs/1-0123456789abcdef.npz"
    said = mitransfer("run", "study.yaml", target, "--cores", 1, fails=True)
    assert said.startswith(f"Error: the study does not ask for {target}") and said.count("\n") == 1


def test_touch_never_passes_an_old_table_off_as_new():
    run("--touch", "--forceall", "scores")
    assert due(study()) == []
    changed, before = study(["CSP"]), Path("results/main/scores.csv").read_bytes()
    said = snakemake("--touch", "--configfile", save(changed), fails=True)
    assert "Error: --touch cannot bring results/main/scores.csv up to date" in said
    assert Path("results/main/scores.csv").read_bytes() == before and "main: score" in due(changed)


def test_until_stops_at_a_rule_and_what_follows_a_forced_one_is_out_of_date():
    titles = planned(run("--forcerun", "predict", "--until", "predict"))
    assert len(titles) == 12 and all(" on target" in title for title in titles)
    assert pending() == (set(), set(), {"main", "alone"})


def test_renamed_recordings_run_no_method_whatever_snakemake_remembers():
    moved = study()
    moved["datasets"]["lab"]["files"] = str(Path("s{subject}_raw.fif").absolute())
    save(moved)
    titles = planned(run("scores"))
    assert "main: score" in titles and not [title for title in titles if " on target" in title]


def test_a_renamed_folder_or_experiment_runs_no_method_and_the_cache_serves_new_ones():
    Path("results").rename("other")
    moved = {**study(), "results": str(Path("other").absolute())}
    assert due(moved) == ["write the report"]
    moved["experiments"]["renamed"] = moved["experiments"].pop("main")
    assert pending(moved) == (set(), set(), {"renamed"})
    assert not [title for title in due(moved) if "example" in title]


def test_comments_docstrings_and_layout_rerun_nothing():
    Path("mine.py").write_text(f'"""Mine."""\n\n\n{OWN}  # A comment.\n')
    assert due(study()) == []
    assert read_source(b"x = 1").digest != read_source(b"x = 2").digest


@pytest.mark.parametrize(
    ("path", "methods", "experiments"),
    [
        ("stages/features/csp.py", {"CSP"}, {"main"}),
        ("mine.py", {"Mine"}, {"main"}),
        ("geometry/distances.py", {"RA", 'TS {"k": 2}', 'TS {"k": 3}', "SCM"}, {"main", "alone"}),
        ("report/figures/subjects.py", set(), set()),
    ],
)
def test_edited_code_reruns_its_users_and_what_is_downstream(
    path, methods, experiments, monkeypatch
):
    edited, read = (PACKAGE / path, Path(path).absolute()), Path.read_bytes
    monkeypatch.setattr(
        Path, "read_bytes", lambda p: read(p) + b"x = 1" if p in edited else read(p)
    )
    assert pending() == (methods, set(), experiments)
    titles = due(study())
    assert "write the report" in titles
    assert methods or not any("example" in title for title in titles)


def test_a_parameter_a_sweep_value_and_a_method_run_only_themselves():
    changed = study([{"name": "CSP", "pairs": 1}, "RA", {**SWEEP, "k": [2, 3, 4]}, MINE, "EA-CSP"])
    assert pending(changed) == ({'CSP {"pairs": 1}', 'TS {"k": 4}', "EA-CSP"}, set(), {"main"})


def test_tables_follow_the_study_there_and_back_and_an_old_report_is_named():
    shutil.rmtree(".snakemake")
    shutil.rmtree("results/_cache/covariances")
    Path("results").rename("moved")
    scores, marker = Path("moved/main/scores.csv"), Path("moved/OUT_OF_DATE.txt")
    first = scores.read_bytes()
    save({**study(["EA-CSP", {**SWEEP, "k": 3}]), "results": "moved"})
    output = run("scores")
    assert [title for title in planned(output) if title.startswith(("main", "alone"))] == [
        *(f"main: EA-CSP on target {target}" for target in "12"),
        "main: score",
    ]
    rows = table(results="moved")
    assert set(rows.method + rows.params) == {"EA-CSP{}", 'TS{"k": 3}'}
    assert "report.html" in output.partition("out of date")[2]
    assert "main/figures" in marker.read_text()

    save({**study(), "results": "moved"})
    assert planned(run("scores")) == ["main: score"]
    assert scores.read_bytes() == first
    assert "main/" not in marker.read_text()

    save({**study(["CSP", "RA", MINE]), "results": "moved"})
    assert planned(run("--dry-run")) == [
        "main: calibration trials saved",
        "main: score",
        "main: statistics, figures and tables",
        "write the report",
    ]


def test_a_dry_run_changes_nothing_and_a_forced_rule_takes_what_follows_along():
    save(study(["RA", MINE]))
    before = {path: stamp(path) for path in Path("results/main").rglob("*")}
    titles = planned(run("scores", "--dry-run", "--forcerun", "check"))
    assert {"main: RA on target 1", "main: score", "alone: score"} <= set(titles)
    assert not [title for title in titles if title.startswith(("lab", "alone: SCM"))]
    assert before == {path: stamp(path) for path in Path("results/main").rglob("*")}


@pytest.mark.parametrize(
    "damage",
    [
        lambda: Path("results/main/controls.csv").write_text("of another run"),
        lambda: Path("results/main/timings.csv").unlink(),
        lambda: shutil.rmtree("results/_cache/records"),
    ],
)
def test_a_table_that_is_not_known_to_be_current_is_written_again(damage):
    damage()
    methods, subjects, scores = pending()
    assert "main" in scores and not methods and not subjects


def test_a_new_band_reruns_preparation_and_every_method():
    assert pending(study(band=[9, 20])) == ({*ALL, "SCM"}, {"1", "2"}, {"main", "alone"})


def test_a_recording_counts_by_its_content_and_is_read_once(monkeypatch):
    file = Path("s2_raw.fif")
    file.touch()
    plan_of(study()).save_checksums()
    with monkeypatch.context() as patch:
        patch.setattr(checksums, "checksum", lambda path: "read" if path == file else 1 / 0)
        plan = plan_of(study())
    assert due(plan) == []

    before, content = file.stat(), bytearray(file.read_bytes())
    content[len(content) // 2] ^= 1
    file.write_bytes(content)
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert pending() == ({*ALL, "SCM"}, {"2"}, {"main", "alone"})
    assert "alone: SCM on target 1" not in due(study())


def test_recordings_in_another_folder_rerun_no_method():
    moved = study()
    moved["datasets"]["lab"]["files"] = str(Path("s{subject}_raw.fif").absolute())
    assert pending(moved) == (set(), {"1", "2"}, {"main", "alone"})


def test_a_new_subject_reruns_no_other_subjects_preparation():
    raw(3).save("s3_raw.fif", verbose="error")
    assert pending()[1] == {"3"}
    assert [t for t in due(study()) if t.startswith("alone: SCM")] == ["alone: SCM on target 3"]


def test_clean_removes_what_the_workflow_wrote_for_other_settings_and_no_more(capsys):
    cache = Path("results/_cache/predictions")
    sample = next(cache.glob("RA/*.npz"))
    old = cache / "main-0123456789/RA-0123456789/1-0123456789.npz"
    outside = Path("outside", sample.name)
    for path in (old, outside):
        path.parent.mkdir(parents=True)
        shutil.copy(sample, path)
    (cache / "linked").symlink_to(outside.parent.absolute())
    shutil.copy(sample, cache / "notes.npz")
    np.savez(cache / "mine-0123456789abcdef.npz", values=[1])
    unwanted = {old, *Path("results").glob("_*/*/Mine/*")}
    freed = sum(path.stat().st_size for path in unwanted)
    before = set(Path().rglob("*.*"))

    fewer = study(["CSP", "RA", SWEEP])
    main(["clean", str(save(fewer)), "--dry-run"])
    assert set(map(Path, capsys.readouterr().out.splitlines()[:-1])) == unwanted
    assert set(Path().rglob("*.*")) == before
    main(["clean", "study.yaml"])
    assert capsys.readouterr().out == f"Freed {freed / 1000:.1f} kB in 5 file(s).\n"
    assert set(Path().rglob("*.*")) == before - unwanted
    assert pending(fewer) == (set(), set(), {"main"})
    # This process holds the folder's lock from here on.
    assert "another run" in mitransfer("clean", "study.yaml", fails=True)
