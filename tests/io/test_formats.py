"""One recording gives the same covariances however it was saved."""

import re
from pathlib import Path

import numpy as np
import pytest

from mitransfer import InputError
from mitransfer.workflow.plan import Plan
from support import writers
from support.running import prepared, save, study_of
from support.samples import raw

ALONE = {"transfer": "sessions", "split": "time", "band": None}


def snapshot():
    files = (p for p in Path().rglob("*") if p.parts[0] not in ("results", "study.yaml"))
    return {path: path.stat().st_mtime_ns for path in files if path.is_file()}


def assert_same_as_the_original(dataset, tolerance=1e-4):
    (subject,) = prepared(study_of(dataset, **ALONE)).values()
    original = raw()
    assert subject.channels == original.ch_names[:4]
    assert list(subject.sessions[0].labels) == list(original.annotations.description)
    expected = np.array([np.cov(trial[:, 192:576] * 1e-6) for trial in writers.trials(original)])
    np.testing.assert_allclose(
        subject.sessions[0].covariances, expected, atol=tolerance * expected.max()
    )


@pytest.mark.parametrize("writer", writers.WRITERS)
def test_every_format(writer):
    dataset = writer(raw())
    before = snapshot()
    assert_same_as_the_original(dataset)
    assert snapshot() == before


def semicolons(text):
    return text.replace(",", ";").replace(".", ",")


def each_line(form):
    return lambda text: "".join(form(line) + "\n" for line in text.splitlines())


SPELLINGS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace(",", "\t").encode("utf-16"),
    "Windows line ends": lambda text: text.replace("\n", "\r\n"),
    "decimal commas": semicolons,
    "Excel's hint": lambda text: "sep=;\n" + semicolons(text),
    "comments": lambda text: "# Lab 3, day 2\n" + text.replace("\n", "\n% checked, 1\n", 3),
    "titles": lambda text: "Imagery study,,\nSubject,12\n\n" + text + "End of data\n",
    "empty rows": lambda text: "\n" + text.replace("\n", "\n\n,,\n", 4) + "\n\n",
    "quotes": each_line(lambda line: '"' + line.replace(",", '","') + '"'),
    "padding": each_line(lambda line: line.replace(",", " , ") + " ,"),
    "commented header": lambda text: "# " + text,
    "joined files": lambda text: re.sub(r"\A((.*\n)(.*\n){3})", r"\1\2", text),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize(
    ("writer", "name"),
    [(writers.csv, "a.csv"), (writers.csv_with_a_table_of_events, "a_events.csv")],
)
def test_text_tables_as_people_save_them(writer, name, spelling):
    dataset = writer(raw())
    changed = SPELLINGS[spelling](Path(name).read_text())
    Path(name).write_bytes(changed if isinstance(changed, bytes) else changed.encode())
    assert_same_as_the_original(dataset)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("a.csv", r"(?m)^(0\.5),[^,]*", r"\1,oops", r"'oops' in line 66, column 'C3'"),
        ("a.csv", r"(?m)^(0\.5),[^,]*", r'\1,"1,234.5"', r"'1,234.5' in line 66"),
        ("a.csv", r"(?m)^(9\.5),", r"\1,1,2,", "more values in line 1218"),
        ("a.csv", "Time", "Gain", "sampling rate. Set `sfreq`"),
        ("a.csv", r",-([\d.]+)", r",(\1)", "where a number belongs"),
        ("a_events.csv", r"(?m)^3\.0", "#DIV/0!", "'#DIV/0!' in line 2"),
        ("a.csv", "C4", "C3", "two columns called 'C3'"),
        ("a_events.csv", "onset", "latency", "a_events.csv, has no column `onset`"),
        ("a_events.csv", r"(?m)^(\d+)\.\d*", r"\g<1>000", "most of its 'onset' outside"),
    ],
)
def test_a_doubtful_table_is_named_with_its_cause(name, old, new, message):
    dataset = writers.csv_with_a_table_of_events(raw())
    Path(name).write_text(re.sub(old, new, Path(name).read_text()))
    with pytest.raises(InputError, match=message):
        prepared(study_of(dataset, **ALONE))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_study_files_as_people_save_them(encoding):
    Path("Données é").mkdir()
    raw().save("Données é/sujet 1_raw.fif", verbose="error")
    plain = save(study_of({"files": "Données é/sujet {subject}_raw.fif"}, **ALONE))
    text = f"# Étude\n\n---\n{plain.read_text()}\n\n".replace("\n", "\r\n")
    expected = Plan.load([plain]).study
    plain.write_bytes(text.encode(encoding))
    assert Plan.load([plain]).study == expected
    assert list(prepared(Plan.load([plain]))) == ["1"]


@pytest.mark.parametrize(
    "writer",
    [
        writers.fif,
        writers.edf,
        writers.gdf,
        writers.xdf,
        writers.matlab_5,
        writers.npz_epochs,
        writers.eeglab,
    ],
)
def test_a_truncated_file_is_never_read_in_part(writer):
    dataset = writer(raw())
    file = Path(dataset["files"])
    file.write_bytes(file.read_bytes()[: file.stat().st_size * 6 // 10])
    with pytest.raises(InputError, match=rf"{file}: .*(truncated|cannot be read)"):
        prepared(study_of(dataset, **ALONE))


def test_a_pickle_is_never_loaded():
    class Trap:
        def __reduce__(self):
            return Path("sprung").touch, ()

    np.savez("a.npz", covariances=np.ones((1, 2, 2)), labels=np.array([Trap()]))
    with pytest.raises(InputError, match="pickled"):
        prepared(study_of({"files": "a.npz"}, **ALONE))
    assert not Path("sprung").exists()
