"""Every key of a study has a step, and reaches the jobs of that step."""

import runpy
from copy import deepcopy
from dataclasses import fields
from pathlib import Path

import pytest

from mitransfer.datasets.simulator import Design
from mitransfer.evaluation.protocol import Protocol
from mitransfer.io.recording import Reading
from mitransfer.preprocessing.settings import Epoching
from mitransfer.study import schema
from mitransfer.study.schema import PROTOCOL_STEPS, Dataset, Experiment, Simulation, Step, Study
from mitransfer.workflow.layout import PACKAGE
from support.running import HANDS, plan_of, study_of

SECTIONS = schema.Section.__subclasses__()
KEYS = [(section, name) for section in SECTIONS for name in section.model_fields]

# A rule whose jobs a step's keys must change, and an earlier one that they must leave alone.
RULES_OF_STEPS = {
    Step.PLANNING: ("report", "predict"),
    Step.ORIGIN: ("epochs", None),
    Step.FILES: ("epochs", None),
    Step.DOWNLOAD: ("download", None),
    Step.SIMULATION: ("simulate", None),
    Step.READING: ("epochs", "download"),
    Step.EVENTS: ("epochs", "download"),
    Step.EPOCHING: ("epochs", "download"),
    Step.COVARIANCES: ("covariances", "epochs"),
    Step.TRIALS: ("own_curve", "download"),
    Step.CHECKS: ("check", "covariances"),
    Step.MONTAGE: ("predict", "covariances"),
    Step.SPLITS: ("own_curve", "download"),
    Step.EVALUATION: ("predict", "own_curve"),
    Step.METHODS: ("predict", "check"),
    Step.CONFOUNDS: ("confounds", "score"),
    Step.OUTPUT: ("report", "predict"),
}

FILES = {"files": "s{subject}_{session}_{run}.edf"}
BIDS = {"bids": "bids", "task": "a"}
MOABB, BBCI = {"moabb": "BNCI2014_001", "subjects": [1, 2]}, {"bbci": "IV-1"}
OTHER, SESSIONS = {"source_datasets": ["other"]}, {"transfer": "sessions"}
TASKS = {"transfer": "tasks", "source_classes": ["feet", "tongue"]}
TIMING = {"window": [1, 2], "band": [9, 20], "rest": [4, 5]}

# For each key another value, or a tuple of that and the keys that it needs beside it.
CHANGES = {
    "Simulation": {
        **{"subjects": 2, "sessions": 2, "classes": [*HANDS, "feet"], "trials": 9},
        **{"channels": 5, "sfreq": 100, "task_seconds": 5, "pause_seconds": 3},
    },
    "Variables": dict.fromkeys(schema.Variables.model_fields, "x"),
    "Columns": dict.fromkeys(schema.Columns.model_fields, "x"),
    "Dataset": {
        "moabb": ("BNCI2014_004", MOABB),
        "files": "s{subject}_1_1.edf",
        "bids": ("bids2", BIDS),
        "bbci": ("III-IVa", {**BBCI, "events": dict(zip(HANDS, ["feet", HANDS[1]], strict=True))}),
        "simulated": ({"trials": 9}, {"simulated": {}}),
        **{"exclude": "s3_1_1.edf", "same_subject": {"1": ["2"]}, "task": ("b", BIDS)},
        **{"subjects": [1, 2], "sessions": 1, "runs": 1, "events": {h: h[0] for h in HANDS}},
        **dict.fromkeys(["channels", "eog", "bad_channels", "ch_names", "trigger"], "C3"),
        **{"skip_bad_files": True, "merge_repeats": False, "keep_rejected": True, **TIMING},
        **{"variables": {"epochs": "x"}, "columns": {"time": "t"}, "axes": ["time", "channel"]},
        **{"sfreq": 100, "tmin": -1, "unit": "uV", "trial_length": 4, "encoding": "cp1252"},
        **dict.fromkeys(["cues", "stream"], "x"),
        **dict.fromkeys(["events_table", "header", "labels"], "second.csv"),
        "options": ({"executed": True}, {"moabb": "PhysionetMI", "subjects": [1, 2]}),
        "mirror": ("http://127.0.0.1", MOABB),
        "verify_tls": (False, MOABB),
        "folder": ("here", BBCI),
        "classes_by_position": (True, BBCI),
    },
    "SourceDataset": {"dataset": "third", **TIMING},
    "Experiment": {
        **{"dataset": "other", "classes": HANDS[::-1], "methods": ["RA"], **TIMING},
        **{"filter": "fir", "filter_order": 3, "covariance": "oas", "reference": "average"},
        **{"interpolate": True, "ica": True, "baseline": [-1, 0], "reject": 100},
        **{"transfer": "sessions", **OTHER, "montage": ("interpolate", OTHER)},
        "source_sessions": (2, SESSIONS),
        "source_classes": (["tongue", "feet"], TASKS),
        "split": ("time", SESSIONS),
        "folds": (3, {**SESSIONS, "split": "kfold"}),
        **{"calibration": 4, "calibration_folds": 2, "repeats": 3, "unlabelled": 5},
        **{"oracle": True, "online": True, "confounds": False},
    },
    "Figures": {"embeddings": False, "methods": ["EA-CSP"], "subject": 2},
    "Study": {
        **{"title": "Other", "results": "elsewhere", "seed": 1, "figures": {"subject": 2}},
        "datasets": {"data": FILES},
        "experiments": {"renamed": study_of({})["experiments"]["main"]},
    },
}


def write_recordings():
    names = [f"s{n}_{day}_{run}.edf" for n in "123" for day in "12" for run in "12"]
    names += [
        f"{root}/sub-{n}/eeg/sub-{n}_task-{task}_eeg.edf"
        for root in ("bids", "bids2")
        for n in "12"
        for task in "ab"
    ]
    for path in map(Path, [*names, "second.csv"]):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(str(path))


def study_with(section, keys):
    """A study whose one section of this kind has the `keys`."""
    study = study_of(dict(FILES))
    study["datasets"] |= {"other": {"simulated": {"subjects": 2}}, "third": {"simulated": {}}}
    dataset, experiment = study["datasets"]["data"], study["experiments"]["main"]
    if section is Dataset and keys.keys() & Dataset.declared(Step.ORIGIN):
        dataset.clear()
    if keys.get("classes_by_position"):
        experiment["classes"] = ["first", "second"]
    if section is Simulation:
        study["datasets"]["data"] = {"simulated": keys}
    elif section is schema.SourceDataset:
        experiment["source_datasets"] = [{"dataset": "other", **keys}]
    elif section in (Study, Dataset, Experiment):
        {Study: study, Dataset: dataset, Experiment: experiment}[section].update(keys)
    else:
        (study if section is schema.Figures else dataset)[section.__name__.lower()] = keys
    return deepcopy(study)


@pytest.mark.parametrize(("section", "name"), KEYS, ids=lambda x: getattr(x, "__name__", x))
def test_a_key_changes_the_jobs_of_its_step_and_no_earlier_ones(section, name):
    write_recordings()
    change = CHANGES[section.__name__][name]
    value, beside = change if isinstance(change, tuple) else (change, {})
    before, after = (
        plan_of(study_with(section, keys)) for keys in (beside, {**beside, name: value})
    )

    def digests(plan, rule):
        return {job.digest for job in plan.jobs[rule].values()}

    reached, spared = RULES_OF_STEPS[section.declared()[name].step]
    assert digests(before, reached) != digests(after, reached)
    assert not spared or digests(before, spared) == digests(after, spared)


@pytest.mark.parametrize(
    ("receiver", "sections", "steps", "not_keys"),
    [
        (Reading, [Dataset], [Step.READING], {"known_eeg", "unlabelled"}),
        (Epoching, [Experiment], [Step.EPOCHING], set()),
        (Design, [Simulation], [Step.SIMULATION], set()),
        (Protocol, [Study, Dataset, Experiment], PROTOCOL_STEPS, set()),
    ],
)
def test_a_steps_keys_are_the_fields_that_receive_them(receiver, sections, steps, not_keys):
    keys = [name for section in sections for name in section.declared(*steps)]
    assert sorted(keys) == sorted({field.name for field in fields(receiver)} - not_keys)


def test_a_key_without_a_step_fails_on_import():
    source = Path(schema.__file__).read_text()
    forgetful = source.replace("= key(Step.EVALUATION, 10)", "= 10")
    Path("forgetful.py").write_text(forgetful)
    with pytest.raises(TypeError, match=r"Experiment\.repeats needs a step"):
        runpy.run_path("forgetful.py")


@pytest.mark.parametrize("section", SECTIONS, ids=lambda section: section.__name__)
def test_every_key_is_described_in_sentences(section):
    descriptions = section.descriptions()
    assert list(descriptions) == list(section.model_fields)
    assert not [text for text in descriptions.values() if text[0].islower() or text[-1] != "."]


def test_a_description_enters_no_digest(monkeypatch):
    def digests():
        return [job.digest for job in plan_of(study_of({"simulated": {}})).graph.producers.values()]

    before, read, edited = digests(), Path.read_bytes, PACKAGE / "study/schema.py"
    text = read(edited)
    assert b"The sampling rate in Hz." in text
    changed = text.replace(b"The sampling rate in Hz.", b"The rate.")
    monkeypatch.setattr(Path, "read_bytes", lambda path: changed if path == edited else read(path))
    assert digests() == before


def test_an_entry_of_files_may_name_each_second_file():
    assert schema.SECOND_FILE_KEYS == ("events_table", "header", "labels")
    entry = {"path": "a.mat", **dict.fromkeys(schema.SECOND_FILE_KEYS, "b.mat")}
    assert Dataset(files=[entry]).files == [entry]
    with pytest.raises(ValueError, match="`sfreq` is not a key of an entry"):
        Dataset(files=[{**entry, "sfreq": 100}])
