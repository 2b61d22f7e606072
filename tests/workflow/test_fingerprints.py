"""Whatever a stage can import or read, and whatever is read with a recording, enters the names."""

import os
import py_compile
import sys
from pathlib import Path

import pytest

from mitransfer.methods.recipes import Recipe
from mitransfer.study.companions import parts_of
from mitransfer.workflow.digests import fingerprints
from mitransfer.workflow.digests.checksums import Checksums
from mitransfer.workflow.digests.fingerprints import Fingerprints
from mitransfer.workflow.digests.user_code import UserCode
from mitransfer.workflow.workers.pool import JobError, execute
from support.running import SMALL, plan_of, run_jobs, study_of

F = "\ndef f(task): pass\n"


@pytest.fixture(autouse=True)
def site(scratch, monkeypatch):
    Path("site").mkdir()
    monkeypatch.syspath_prepend(Path("site").absolute())


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)
    sys.path_importer_cache.clear()


def fingerprint(stage):
    return Fingerprints(Checksums(Path("none"))).of_stages(Recipe.parse([stage]).uses).digest


@pytest.mark.parametrize(
    ("stage", "files", "edited"),
    [
        ("lab.f", {}, "site/lab.py"),
        ("lab.a.f", {}, "site/lab/a.py"),
        ("lab.a.f", {"site/lab/a.py": F}, "site/lab/__init__.py"),
        ("lab.f", {"site/lab/__init__.py": "from . import b"}, "site/lab/b.py"),
        ("lab.a.b.f", {"site/lab/a/b.py": "from ..c.d import x"}, "site/lab/c/d.py"),
        ("lab.f", {"site/lab/__init__.py": "import_module('.b', __name__)"}, "site/lab/b.py"),
        ("lab.f", {"site/lab/__init__.py": "import_module(f'lab.{x}')"}, "site/lab/b.py"),
        ("lab.f", {"site/lab/__init__.py": F}, "site/lab/data/weights.json"),
        ("scripts/m.py:f", {"scripts/m.py": "import near" + F}, "scripts/near.py"),
        ("m.py:f", {"m.py": "import near" + F, "near.py": "import lab.a"}, "site/lab/a.py"),
        ("m.py:f", {"m.py": "import t.a" + F, "t/a.py": "import near"}, "near.py"),
        ("m.py:f", {"m.py": "sys.path.append('far')\nimport b" + F}, "far/b.py"),
        ("m.py:f", {"m.py": "open(HERE / 'data' / 'w.csv')" + F}, "data/w.csv"),
        ({"m.py:f": {"weights": "w.yaml"}}, {"m.py": F}, "w.yaml"),
    ],
)
def test_an_edit_is_seen(stage, files, edited):
    write({**files, edited: "X = 1"})
    before = fingerprint(stage)
    write({"site/unrelated.py": "", "unrelated.py": ""})
    assert fingerprint(stage) == before
    write({edited: "X = 2"})
    assert fingerprint(stage) != before


def test_a_parsed_file_is_remembered_by_its_content(monkeypatch):
    def content():
        checksums = Checksums(Path("checksums.json"))
        seen = Fingerprints(checksums).see(Path("m.py"))
        checksums.save()
        return seen.content

    write({"m.py": "X = 1"})
    first = content()
    with monkeypatch.context() as patch:
        patch.setattr(fingerprints, "read_source", lambda content: pytest.fail("parsed again"))
        assert content() == first
    write({"m.py": "X = 2"})
    assert content() != first


def test_a_stages_log_is_not_among_its_inputs():
    write({"m.py": "LOG = Path('calls.txt')\nLOG.open('a')\nopen('more.json', 'w')" + F})
    before = fingerprint({"m.py:f": {"log": "log.csv"}})
    write({"calls.txt": "1", "more.json": "1", "log.csv": "1"})
    assert fingerprint({"m.py:f": {"log": "log.csv"}}) == before


def test_an_installed_library_counts_by_its_record_and_is_not_parsed():
    assert not UserCode.of("sklearn.svm.SVC", None).modules
    seen = set()
    for version, content in (("1", "a"), ("2", "a"), ("2", "b")):
        about = {
            "METADATA": f"Name: other-name\nVersion: {version}\n",
            "RECORD": f"lab/__init__.py,sha256={content},1\n",
        }
        write({f"site/other_name-1.dist-info/{name}": text for name, text in about.items()})
        write({"site/lab/__init__.py": F})
        seen.add(fingerprint("lab.f"))
    assert len(seen) == 3


def test_companions_and_inherited_sidecars_belong_to_a_recording():
    header = "b/sub-1/eeg/sub-1_task-a_eeg.vhdr"
    read = ["b/sub-1/eeg/old.eeg", "b/task-a_events.json", "b/sub-1/sub-1_channels.tsv"]
    unread = ["b/task-b_events.json", "b/participants.tsv", "b/sub-1/eeg/sub-1_task-b_events.tsv"]
    write({header: "DataFile=old.eeg\r\n", **dict.fromkeys(read + unread, "")})
    assert set(map(str, parts_of({"path": header}, "b"))) == {header, *read}
    write(dict.fromkeys(["s_raw.fif", "s_raw-1.fif", "t_raw-1.fif"], ""))
    assert list(map(str, parts_of({"path": "s_raw.fif"}, None))) == ["s_raw.fif", "s_raw-1.fif"]


def test_neither_old_bytecode_nor_an_edit_during_the_run_gets_into_the_cache():
    stage = "import answer, pathlib\ndef f(task):\n    print('answer', answer.X)\n"
    stage += (
        "    pathlib.Path(answer.__file__).write_text('X = 3')\n    return [0] * len(task.target)"
    )
    write({"m.py": stage, "answer.py": "X = 1"})
    os.utime("answer.py", (1e9, 1e9))
    py_compile.compile("answer.py")
    write({"answer.py": "X = 2"})
    os.utime("answer.py", (1e9, 1e9))
    study = study_of(SMALL, methods=[{"name": "M", "recipe": ["m.py:f"]}])
    run_jobs(study, "check")
    plan = plan_of(study)
    job = next(iter(plan.jobs["predict"].values()))
    with pytest.raises(JobError, match=r"answer\.py has changed since the run began"):
        execute(job, plan.graph, "log", 1)
    assert "answer 2" in Path("log").read_text()
    assert not Path(job.outputs[0]).exists()
