"""The docs' examples run, their links lead somewhere, and they name every key and option."""

import re
import runpy
import shlex
import sys
from pathlib import Path

import pytest
import yaml

from mitransfer.cli.main import main
from mitransfer.methods.catalogue import catalogue
from mitransfer.study import schema
from mitransfer.workflow.plan import Plan
from support import writers
from support.docs import blocks
from support.running import ROOT, finished, mitransfer, run_jobs, table
from support.samples import raw

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
GUIDES = [f"how-to/{page.name}" for page in PAGES if page.parent.name == "how-to"]


def run_examples(page):
    """Save each block that starts with a file's name as that file, and run the other Python."""
    for block in blocks(page, "python") + blocks(page, "yaml"):
        if named := re.match(r"# (\w+\.(py|yaml))\n", block):
            Path(named[1]).write_text(block)
        elif block in blocks(page, "python"):
            Path("example.py").write_text(block)
            runpy.run_path("example.py")


@pytest.mark.parametrize(
    "page",
    [
        "reference/study-keys.md",
        "concepts/sliding-window-methods.md",
        "how-to/read-matlab-and-numpy-files.md",
        "how-to/read-csv-and-excel-files.md",
        "how-to/choose-and-compose-methods.md",
        "how-to/add-your-own-method.md",
    ],
)
def test_example_studies_score_every_method(page):
    run_examples(page)
    plan = run_jobs(Plan.load([Path("study.yaml")]))
    assert set(table().method) == {variant.name for variant in plan.experiments["main"].variants}


def test_the_scikit_learn_examples_pass_their_own_assertions():
    page = "how-to/use-methods-with-scikit-learn.md"
    assert ["assert " in block for block in blocks(page, "python")] == [True, True]
    run_examples(page)


@pytest.mark.parametrize(
    "block",
    [
        pytest.param(block, id=f"{page}-{number}")
        for page in [*GUIDES, "reference/folder-layouts.md", "reference/moabb-data-sets.md"]
        for number, block in enumerate(blocks(page, "yaml"))
        if "datasets:" in block
    ],
)
def test_examples_of_data_sets_fit_the_schema(block):
    example = yaml.safe_load(block)
    experiment = {"dataset": next(iter(example["datasets"])), "classes": [1, 2], "methods": "Auto"}
    study = schema.Study.model_validate({"experiments": {"main": experiment}, **example})
    assert study.experiments["main"].dataset in study.datasets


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
    _, *rows = Path("labels.csv").read_text().splitlines()
    assert len(rows) == 12

    (from_python,) = blocks("how-to/train-and-apply-a-decoder.md", "python")
    exec(from_python, names := {})
    assert list(names["predicted"]) == [row.split(",")[4] for row in rows]


def test_the_tutorial_holds_for_simulated_recordings(monkeypatch, capsys):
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
    drafted, predicted = blocks("tutorial.md", "text")

    main(init)
    checks = re.findall(r"(?m)^CHECK \w+", capsys.readouterr().out)
    assert checks == re.findall(r"(?m)^CHECK \w+", drafted)
    Path("study.yaml").write_text(study)
    main(fit)
    main(predict)
    header, *rows = Path("labels.csv").read_text().splitlines()
    assert header == predicted.splitlines()[0]
    assert len(rows) == 3 * 12


def test_the_generated_tables_are_up_to_date():
    """In a process of its own, since the tests shorten the networks' default training."""
    finished([sys.executable, ROOT / "docs" / "generate.py", "--check"])


def test_every_key_and_method_is_documented():
    text = "".join(page.read_text() for page in PAGES)
    keys = {key for section in schema.Section.__subclasses__() for key in section.model_fields}
    assert not [name for name in [*keys, *catalogue()] if not re.search(rf"`{name}[`:]", text)]


def test_every_command_and_option_is_documented(capsys):
    def help_of(*command):
        with pytest.raises(SystemExit):
            main([*command, "--help"])
        return capsys.readouterr().out

    page = (ROOT / "docs/reference/commands.md").read_text()
    sections = dict(re.findall(r"(?ms)^## mitransfer (\w+)$(.*?)(?=^## |\Z)", page))
    assert set(sections) == set(re.search(r"\{([\w,]+)\}", help_of())[1].split(","))
    for command, section in sections.items():
        options = set(re.findall(r"--[\w-]+", help_of(command))) - {"--help"}
        assert options <= set(re.findall(r"`(--[\w-]+)", section)), command


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for file, heading in re.findall(r"\]\((?!https)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.is_file()
        if heading:
            assert re.search(rf"(?im)^#+ {heading.replace('-', '[ -]')}$", target.read_text())
