"""The docs' examples run, their links lead somewhere, and they name every key."""

import re
import runpy
import shlex
from pathlib import Path

import pytest

from mitransfer.cli.main import main
from mitransfer.methods.catalogue import catalogue
from mitransfer.study import schema
from mitransfer.workflow.plan import Plan
from support import writers
from support.docs import blocks
from support.running import ROOT, mitransfer, run_jobs, table
from support.samples import raw

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


@pytest.mark.parametrize(
    "page",
    [
        "reference/study-keys.md",
        "how-to/choose-and-compose-methods.md",
        "concepts/sliding-window-methods.md",
        "how-to/use-methods-with-scikit-learn.md",
    ],
)
def test_examples_run(page):
    """A block that starts with a file's name is that file."""
    for block in blocks(page, "python") + blocks(page, "yaml"):
        named = re.match(r"# (\w+\.(py|yaml))\n", block)
        Path(named[1] if named else "example.py").write_text(block)
        if not named:
            runpy.run_path("example.py")
    plan = run_jobs(Plan.load([Path("study.yaml")]))
    assert set(table().method) == {variant.name for variant in plan.experiments["main"].variants}


def test_the_commands_from_a_folder_to_a_report_and_a_decoder():
    Path("data").mkdir()
    for subject in (1, 2, 3):
        writers.exported(raw(subject), f"data/sub-0{subject}.edf")
    for block in (
        b
        for page in (
            "how-to/read-your-own-recordings.md",
            "how-to/train-and-apply-a-decoder.md",
            "how-to/choose-and-compose-methods.md",
        )
        for b in blocks(page, "sh")
    ):
        for line in block.splitlines():
            _, *arguments = shlex.split(line, comments=True)
            # `run` replaces its process.
            mitransfer(*arguments) if arguments[0] == "run" else main(arguments)
    assert Path("results/report.html").is_file()
    assert len(Path("labels.csv").read_text().splitlines()) == 13


def test_the_walkthrough_holds_for_made_up_recordings(monkeypatch, capsys):
    def load_data(subject, runs, update_path):
        for run in runs:
            recording = raw(subject, session=run)
            recording.annotations.rename({"left_hand": "T1", "right_hand": "T2"})
            yield writers.exported(recording, f"{subject}-{run}.edf")["files"]

    monkeypatch.setattr("mne.datasets.eegbci.load_data", load_data)
    (lay_out,), (study,) = blocks("tutorial.md", "python"), blocks("tutorial.md", "yaml")
    exec(lay_out)
    lines = "".join(blocks("tutorial.md", "sh")).splitlines()
    init, _, fit, predict = (shlex.split(line)[1:] for line in lines)
    drafted, _, predicted = blocks("tutorial.md", "text")

    main(init)
    doubts = re.findall(r"(?m)^CHECK \w+", capsys.readouterr().out)
    assert doubts == re.findall(r"(?m)^CHECK \w+", drafted)
    Path("study.yaml").write_text(study)
    main(fit)
    main(predict)
    header, *rows = Path("labels.csv").read_text().splitlines()
    assert header == predicted.splitlines()[0]
    assert len(rows) == 3 * 12


def test_every_key_and_method_is_documented():
    text = "".join(page.read_text() for page in PAGES)
    keys = {key for section in schema.Section.__subclasses__() for key in section.model_fields}
    assert not [name for name in [*keys, *catalogue()] if not re.search(rf"`{name}[`:]", text)]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for file, heading in re.findall(r"\]\((?!https)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.is_file()
        if heading:
            assert re.search(rf"(?im)^#+ {heading.replace('-', '[ -]')}$", target.read_text())
