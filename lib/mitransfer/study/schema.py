"""The keys of a study file, each with its type, its step and its description.

A step's settings are collected from the keys that name it, so a key is declared here alone. The
text under a key is its row in docs/reference/study-keys.md, and its links start from that page.
"""

import ast
import inspect
from collections import Counter
from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    StrictInt,
    model_validator,
)

from mitransfer.errors import listing, suggest
from mitransfer.names import name_key
from mitransfer.study.patterns import FIELDS


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


def _as_list_or_none(value: Any) -> Any:
    return [] if value is None else _as_list(value)


def _distinct(values: list[Any]) -> list[Any]:
    counts = Counter(map(name_key, values))
    for value in values:
        if counts[name_key(value)] > 1:
            raise ValueError(f"'{value}' is listed twice. Remove one.")
    return values


def _rising(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[0] >= pair[1]:
        raise ValueError(f"{pair[0]:g} must be below {pair[1]:g}. Write [from, to].")
    return pair


def _lower(value: Any) -> Any:
    return value.lower() if isinstance(value, str) else value


class _FileList(list[Any]):
    """A list under `files`, which reads well in a caption."""

    def __str__(self) -> str:
        return listing((entry if isinstance(entry, str) else entry["path"] for entry in self), 3)


def _files(value: Any) -> str | _FileList:
    """One pattern, or a list of patterns and of entries that say more about a `path`."""
    if value == []:
        raise ValueError("is an empty list. Give a pattern.")
    return _FileList(map(_file_entry, value)) if isinstance(value, list) else _text(value)


def _file_entry(entry: Any) -> str | dict[str, str]:
    if not isinstance(entry, dict):
        return _text(entry)
    allowed = ("path", *FIELDS, *SECOND_FILE_KEYS)
    for name in entry:
        if name not in allowed:
            raise ValueError(f"`{name}` is not a key of an entry. {suggest(name, allowed)}")
    if "path" not in entry:
        raise ValueError("an entry needs a `path`. Put a pattern that starts with { in quotes.")
    return {name: _text(value) for name, value in entry.items()}


def _text(value: Any) -> str:
    if isinstance(value, dict):
        raise ValueError("must be text. Put a value that starts with { in quotes.")
    if isinstance(value, bool) or not isinstance(value, str | int | float) or value == "":
        raise ValueError(f"must be text, not {value!r}.")
    return str(value)


_Listed = (BeforeValidator(_as_list), Field(min_length=1), AfterValidator(_distinct))
_AnyCase = BeforeValidator(_lower)
Name = Annotated[str, Field(min_length=1)]
Names = Annotated[list[Name], *_Listed]
_Entries = Annotated[list[Name], BeforeValidator(_as_list)]
_Address = Annotated[str, Field(pattern="^https?://")]
Count = Annotated[int, Field(ge=1)]
Positive = Annotated[float, Field(gt=0)]
Span = Annotated[tuple[float, float], AfterValidator(_rising)]
Band = Annotated[tuple[Positive, Positive], AfterValidator(_rising)]
Axis = Annotated[Literal["trial", "channel", "time"], _AnyCase]
Files = Annotated[str | list[Any], PlainValidator(_files)]

USERS_FILES, _DOWNLOADS = ("files", "bids"), ("moabb", "bbci")


class Step(StrEnum):
    """What a key is used for, in the order in which the data pass."""

    PLANNING = "planning"
    ORIGIN = "origin"
    FILES = "file selection"
    DOWNLOAD = "download"
    SIMULATION = "simulation"
    READING = "reading"  # the fields of `Reading`
    EVENTS = "events"
    EPOCHING = "epoching"  # the fields of `Epoching`
    COVARIANCES = "covariances"
    TRIALS = "trial selection"
    CHECKS = "checks"
    MONTAGE = "montage"
    SPLITS = "splits"
    EVALUATION = "evaluation"
    METHODS = "methods"
    CONFOUNDS = "confound checks"
    OUTPUT = "output"


# Their keys are the fields of `Protocol`.
PROTOCOL_STEPS = (Step.TRIALS, Step.CHECKS, Step.MONTAGE, Step.SPLITS, Step.EVALUATION)


@dataclass(frozen=True)
class Key:
    """What the schema declares about a key, besides its type, default and description."""

    step: Step
    only_for: tuple[str, ...] = ()  # the origins, or the values of `transfer`, that it applies to
    needs_signal: bool = False  # it cannot be applied to files of covariances
    second_file: bool = False  # it names a second file for each recording


def key(step: Step, default: Any = None, **conditions: Any) -> Any:
    """Declare a key. A default of `...` makes it required, and `conditions` are those of `Key`."""
    return Field(default, json_schema_extra={"step": step, **conditions})


class Section(BaseModel):
    """A part of a study file. Unknown keys are errors, and a number may be a name."""

    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True, allow_inf_nan=False)

    @classmethod
    def __pydantic_init_subclass__(cls, **_: Any) -> None:
        cls.declared()  # A key without a step would be accepted and ignored.

    @classmethod
    @cache
    def declared(cls, *steps: Step) -> dict[str, Key]:
        """The section's keys by name: those of these steps, or all if none is given."""
        keys = {}
        for name, field in cls.model_fields.items():
            declaration: Any = field.json_schema_extra
            if not declaration:
                raise TypeError(f"{cls.__name__}.{name} needs a step. Declare it with `key`.")
            keys[name] = Key(**declaration)
        return {name: each for name, each in keys.items() if each.step in steps or not steps}

    @classmethod
    def descriptions(cls) -> dict[str, str]:
        """The text under each key as one line of Markdown, followed by what the key applies to.

        It is read here, since pydantic's `use_attribute_docstrings` would slow every run's start.
        """
        definition: Any = ast.parse(inspect.getsource(cls)).body[0]
        texts = {
            ast.unparse(line.target): " ".join(ast.literal_eval(below.value).split())
            for line, below in pairwise(definition.body)
            if isinstance(line, ast.AnnAssign) and isinstance(below, ast.Expr)
        }
        spelling = "`transfer: {}`" if "transfer" in texts else "`{}`"
        for name, each in cls.declared().items():
            if each.only_for:
                cases = " and ".join(map(spelling.format, each.only_for))
                texts[name] += f" This key applies to {cases} only."
        return texts

    def settings(self, *steps: Step, exclude_none: bool = False) -> dict[str, Any]:
        """The values of these steps' keys, as JSON holds them."""
        names = set(self.declared(*steps))
        return self.model_dump(mode="json", include=names, exclude_none=exclude_none)


class Simulation(Section):
    """The key `simulated` of a data set."""

    subjects: Count = key(Step.FILES, 9)
    """The number of simulated subjects."""
    sessions: Count | Names = key(Step.FILES, 1)
    """The number of each subject's sessions, or their names."""
    classes: Names = key(Step.SIMULATION, ["left_hand", "right_hand"])
    """The imagined movements. The simulator also knows `feet`, `hands`, `tongue`, `rest` and
    compounds such as `left_hand_feet`."""
    trials: Count = key(Step.SIMULATION, 30)
    """The number of trials of each class in a session."""
    channels: Annotated[int, Field(ge=2, le=300)] | Names = key(Step.SIMULATION, 22)
    """The number of EEG channels, or their names."""
    sfreq: Annotated[float, Field(ge=70)] = key(Step.SIMULATION, 128)
    """The sampling rate in Hz."""
    task_seconds: Positive = key(Step.SIMULATION, 4)
    """The duration of the imagery in each trial."""
    pause_seconds: Positive = key(Step.SIMULATION, 2.5)
    """The duration of the rest that follows the imagery."""


class Variables(Section):
    """The names of the arrays inside a `.mat` or `.npz` file."""

    epochs: Name | None = key(Step.READING)
    """The array of trials that are already cut."""
    labels: Name | None = key(Step.READING)
    """The array with each trial's label."""
    covariances: Name | None = key(Step.READING)
    """The array with each trial's covariance matrix."""
    signal: Name | None = key(Step.READING)
    """The array of a continuous signal."""
    onsets: Name | None = key(Step.READING)
    """The array that says where each cue is in a continuous signal."""
    sfreq: Name | None = key(Step.READING)
    """The variable that holds the sampling rate."""
    ch_names: Name | None = key(Step.READING)
    """The variable that holds the names of the channels."""


class Columns(Section):
    """The names of the columns in a table of samples or events."""

    label: Name | None = key(Step.READING)
    """The column of labels in a text recording."""
    time: Name | None = key(Step.READING)
    """The column of timestamps in a text recording."""
    onset: Name | None = key(Step.READING)
    """The column of a table of cues that gives their times in seconds."""
    sample: Name | None = key(Step.READING)
    """The column of a table of cues that gives their times in samples, in place of `onset`."""
    marker: Name | None = key(Step.READING)
    """The column of a table of cues that gives their markers."""
    trial: Name | None = key(Step.READING)
    """The column of a text recording that says which trial a row belongs to."""


class Dataset(Section):
    """One entry of `datasets`: where the recordings are, which to use, and how to read them."""

    moabb: Name | None = key(Step.ORIGIN)
    """The name of a [public data set](../how-to/use-public-and-simulated-data.md) in the Mother of
    All BCI Benchmarks (MOABB), such as `BNCI2014_001`."""
    files: Files | None = key(Step.ORIGIN)
    """A [pattern](../how-to/draft-a-study-from-a-folder.md) for your own recordings, or a list of
    patterns. It has `{subject}`, and may have `{session}`, `{run}`, `{class}`, `*` and `**/`."""
    bids: Name | None = key(Step.ORIGIN)
    """The top folder of a data set in the Brain Imaging Data Structure (BIDS)."""
    bbci: Name | None = key(Step.ORIGIN)
    """A [BCI Competition data set](../how-to/use-public-and-simulated-data.md): `IV-1` or
    `III-IVa`."""
    simulated: Simulation | None = key(Step.ORIGIN)
    """The design of [simulated recordings](#simulated-data). `{}` takes the defaults."""

    exclude: _Entries | None = key(Step.FILES, only_for=USERS_FILES)
    """The files, folders or patterns to leave out."""
    same_subject: dict[Name, _Entries] | None = key(Step.FILES, only_for=USERS_FILES)
    """The [names that belong to one person](../how-to/draft-a-study-from-a-folder.md), as in
    `{anna: [annie, anna_b]}`."""
    subjects: Names | None = key(Step.FILES)
    """Only these subjects are used. `1`, `01` and `001` are the same subject."""
    sessions: Names | None = key(Step.FILES)
    """Only these sessions are used. If a pattern has no `{session}`, the session is `0`."""
    runs: Names | None = key(Step.FILES)
    """Only these runs are used."""
    channels: Names | None = key(Step.READING)
    """Only these channels are used."""
    events: dict[Name, Names] | None = key(Step.EVENTS)
    """Each class's [marker](../how-to/define-classes-from-events.md), a pattern of markers, or a
    list of them. By default, a class's marker is its name."""
    eog: Names | None = key(Step.READING)
    """The electrooculogram (EOG) channels that cannot be recognised by their names."""
    bad_channels: Names | None = key(Step.READING)
    """The channels to drop, or to interpolate if the experiment sets `interpolate`."""
    skip_bad_files: bool = key(Step.CHECKS, False)
    """If `true`, files that cannot be used are left out, and the report lists them."""
    merge_repeats: bool = key(Step.READING, True)
    """If `false`, every marker counts as a trial, even one that seems to have been
    [sent twice](../how-to/define-classes-from-events.md)."""
    keep_rejected: bool = key(Step.READING, False)
    """If `true`, trials that the file itself marks as
    [rejected](../how-to/define-classes-from-events.md) are kept."""

    window: Span | None = key(Step.EPOCHING)
    """The data set's [own](#source-data-sets) task period."""
    band: Band | None = key(Step.EPOCHING)
    """The data set's [own](#source-data-sets) pass band."""
    rest: Span | None = key(Step.EPOCHING)
    """The data set's [own](#source-data-sets) rest period."""

    variables: Variables = key(Step.READING, Variables(), only_for=("files",))
    """The [names of the arrays](#arrays-and-columns) in `.mat` and `.npz` files. A nested array is
    written `outer.inner`."""
    axes: Annotated[list[Axis], *_Listed] | None = key(Step.READING, only_for=("files",))
    """The order of an array's axes. The default order is `[trial, channel, time]`."""
    sfreq: Positive | None = key(Step.READING, only_for=("files",))
    """The sampling rate in Hz."""
    tmin: float | None = key(Step.READING, only_for=("files",))
    """The time of the first sample of trials that are already cut."""
    unit: Literal["V", "mV", "uV", "nV"] | None = key(Step.READING, only_for=("files",))
    """The unit of the values as they are read: `V`, `mV`, `uV` or `nV`."""
    ch_names: Names | None = key(Step.READING, only_for=("files",))
    """The names of all channels, or of the EEG channels, in the file's order."""
    columns: Columns = key(Step.READING, Columns(), only_for=("files",))
    """The [names of the columns](#arrays-and-columns) in a text recording or a table of cues."""
    cues: Name | None = key(Step.READING, only_for=("files",))
    """Where to take the cues from, if a file has them in several places that disagree."""
    events_table: Name | None = key(Step.FILES, only_for=("files",), second_file=True)
    """A pattern for each recording's table of cues."""
    header: Name | None = key(Step.FILES, only_for=("files",), second_file=True)
    """A pattern for a second `.mat` file that holds the recording's header."""
    labels: Name | None = key(Step.FILES, only_for=("files",), second_file=True)
    """A pattern for a [second file](../how-to/read-your-own-recordings.md) with a label for each
    trial."""
    trigger: Name | None = key(Step.READING, only_for=("files",))
    """The channel that holds the cues, by its name or by its position counted from 1."""
    trial_length: Positive | None = key(Step.READING, only_for=("files",))
    """A long file of one `{class}` is cut into trials of this many seconds."""
    stream: Name | None = key(Step.READING, only_for=("files",))
    """The stream to use in an Extensible Data Format (XDF) file."""
    encoding: Name | None = key(Step.READING, only_for=("files",))
    """The code page of text files and of the markers in EDF files, such as `cp1252`."""
    task: Name | None = key(Step.FILES, only_for=("bids",))
    """The task to use, if the BIDS folder has several."""

    options: dict[Name, Any] = key(Step.DOWNLOAD, {}, only_for=("moabb",))
    """The arguments of the [MOABB data set](moabb-data-sets.md)."""
    mirror: _Address | None = key(Step.DOWNLOAD, only_for=_DOWNLOADS)
    """A server with the same paths as the data set's own, to
    [download](../how-to/use-public-and-simulated-data.md) from instead."""
    verify_tls: bool = key(Step.DOWNLOAD, True, only_for=_DOWNLOADS)
    """If `false`, the server's certificate is not verified."""
    folder: Name | None = key(Step.DOWNLOAD, only_for=("bbci",))
    """The folder of the competition's files. The default is `bbci` in MNE's data folder."""
    classes_by_position: bool = key(Step.EVENTS, False, only_for=("bbci",))
    """If `true`, each subject's two classes are called `first` and `second`. In `IV-1`, not all
    subjects imagined the same two."""

    @model_validator(mode="before")
    @classmethod
    def _bare_simulated(cls, data: Any) -> Any:
        if isinstance(data, dict) and data.get("simulated", False) in (True, None):
            return {**data, "simulated": {}}
        return data

    @model_validator(mode="after")
    def _one_origin(self) -> Self:
        origins = self.declared(Step.ORIGIN)
        given = [name for name in origins if getattr(self, name) is not None]
        if len(given) != 1:
            found = f"it has {' and '.join(given)}" if given else "it has none"
            raise ValueError(f"needs exactly one of {', '.join(origins)}; {found}.")
        return self

    @property
    def source(self) -> str:
        """The key that says where the recordings come from."""
        return next(name for name in self.declared(Step.ORIGIN) if getattr(self, name) is not None)


class SourceDataset(Section):
    """One entry of `source_datasets`, which may be cut and filtered unlike the target."""

    dataset: Name = key(Step.ORIGIN, ...)
    """The name of another entry of `datasets`. This key may also be spelt `name`."""
    window: Span | None = key(Step.EPOCHING)
    """The task period of this source data set."""
    band: Band | None = key(Step.EPOCHING)
    """The pass band of this source data set. `null` leaves its signal unfiltered."""
    rest: Span | None = key(Step.EPOCHING)
    """The rest period of this source data set."""

    @model_validator(mode="before")
    @classmethod
    def _named(cls, data: Any) -> Any:
        """A bare name is an entry too, and `name` may stand for `dataset`."""
        if isinstance(data, str | int):
            return {"dataset": data}
        if isinstance(data, dict) and "dataset" not in data:
            return {"dataset" if name == "name" else name: value for name, value in data.items()}
        return data


SECOND_FILE_KEYS = tuple(name for name, each in Dataset.declared().items() if each.second_file)
# Keys of an experiment that a data set, or an entry of `source_datasets`, may have too.
TIMING_KEYS = tuple(SourceDataset.declared(Step.EPOCHING))

_Classes = Annotated[list[Name], Field(min_length=2), AfterValidator(_distinct)]
_Methods = Annotated[list[Any], BeforeValidator(_as_list), Field(min_length=1)]
_Filter = Annotated[Literal["butterworth", "causal", "fir"], _AnyCase]
_Estimator = Annotated[Literal["sample", "oas", "ledoit-wolf"], _AnyCase]
_Transfer = Annotated[Literal["subjects", "sessions", "tasks", "datasets"], _AnyCase]
_SourceDatasets = Annotated[list[SourceDataset], BeforeValidator(_as_list_or_none)]
_Split = Annotated[Literal["time", "kfold"], _AnyCase]
_Calibration = Annotated[list[Annotated[StrictInt, Field(ge=0)]], *_Listed]
_TwoOrMore = Annotated[int, Field(ge=2)]


class Experiment(Section):
    """One entry of `experiments`: the preprocessing, the protocol and the methods."""

    dataset: Name = key(Step.ORIGIN, ...)
    """The entry of `datasets` whose subjects are the targets."""
    classes: _Classes = key(Step.TRIALS, ...)
    """The two or more classes to tell apart."""
    methods: _Methods = key(Step.METHODS, ...)
    """The [methods](../how-to/choose-and-compose-methods.md) to compare. A list of values for a
    method's hyperparameter is a sweep."""

    band: Band | None = key(Step.EPOCHING, (8, 30))
    """The pass band in Hz, which is applied to the continuous signal. `null` leaves the signal
    unfiltered."""
    filter: _Filter = key(Step.EPOCHING, "butterworth")
    """`butterworth` has zero phase, and `causal` runs forwards only. `fir` is a finite impulse
    response filter with a Hamming window and -6 dB at the band's edges."""
    filter_order: Count | None = key(Step.EPOCHING)
    """The filter's order. The default is 5, or for `fir` the order that gives a transition band
    of 2 Hz."""
    window: Span = key(Step.EPOCHING, (0.5, 3.5))
    """The task period of each trial."""
    rest: Span | None = key(Step.EPOCHING)
    """A rest period, for methods that align on rest."""
    covariance: _Estimator = key(Step.COVARIANCES, "sample")
    """The covariance estimator: `sample`, `oas` (oracle approximating shrinkage) or
    `ledoit-wolf`."""
    reference: Names | None = key(Step.EPOCHING, needs_signal=True)
    """The new reference: `average`, or channels such as `[M1, M2]`, which are then not used as
    features."""
    interpolate: bool = key(Step.EPOCHING, False, needs_signal=True)
    """If `true`, bad channels whose position is known are interpolated by spherical splines."""
    ica: bool = key(Step.EPOCHING, False, needs_signal=True)
    """If `true`, independent component analysis (ICA) finds up to 20 components, and removes those
    that correlate above 0.6 with an EOG channel, or failing that with Fp1, Fpz or Fp2."""
    baseline: Span | None = key(Step.EPOCHING, needs_signal=True)
    """A period whose mean is subtracted. Covariances are centred anyway, so this affects only
    methods that use the signal."""
    reject: Positive | None = key(Step.EPOCHING, needs_signal=True)
    """Trials whose peak-to-peak amplitude exceeds this many µV are dropped."""

    transfer: _Transfer = key(Step.SPLITS, "subjects")
    """`subjects` is cross-subject transfer (leave-one-subject-out). `sessions` is cross-session,
    with `source_sessions` or with `split` and `folds`. `tasks` is cross-task, with
    `source_classes`. `datasets` is cross-dataset, with `source_datasets`."""
    source_datasets: _SourceDatasets = key(Step.ORIGIN, [])
    """[Other data sets](#source-data-sets) of the study whose subjects serve as sources."""
    montage: Annotated[Literal["common", "interpolate"], _AnyCase] = key(Step.MONTAGE, "common")
    """How the channels of source data sets are matched to the target's: `common` keeps those that
    all have, and `interpolate` maps each source onto the target's electrodes."""
    source_sessions: Names | None = key(Step.SPLITS, only_for=("sessions",))
    """The subject's sessions that serve as sources. The default is the first session."""
    source_classes: Names | None = key(Step.TRIALS, only_for=("tasks",))
    """One class to stand for each of `classes`, in that order. By default they are
    [derived](../concepts/evaluation-protocols.md) from the body parts in names such as
    `left_hand_right_foot`, and the run says which were chosen."""
    split: _Split | None = key(Step.SPLITS, only_for=("sessions",))
    """How to divide each session into source and scored trials: `time` trains on the first half,
    and `kfold` is stratified k-fold cross-validation."""
    folds: _TwoOrMore = key(Step.SPLITS, 5)
    """The number of folds under `split: kfold`."""
    calibration: _Calibration = key(Step.EVALUATION, [0])
    """The number of calibration trials, which are labelled trials of the target, over all classes.
    A list gives a learning curve."""
    calibration_folds: Count = key(Step.EVALUATION, 1)
    """The number of disjoint sets of calibration trials within each repeat."""
    repeats: Annotated[int, Field(ge=1, le=10_000)] = key(Step.EVALUATION, 10)
    """The number of random draws of the calibration trials."""
    unlabelled: Annotated[list[_TwoOrMore], *_Listed] | None = key(Step.EVALUATION)
    """The numbers of unlabelled target trials that a method is shown, for a curve."""
    oracle: bool = key(Step.EVALUATION, False)
    """If `true`, the results also have rows that were selected on the test labels. That is
    leakage, and those rows are marked."""
    online: bool = key(Step.SPLITS, False)
    """If `true`, each trial is predicted from earlier trials only."""
    confounds: bool = key(Step.CONFOUNDS, True)
    """If `true`, a full run scores the [confound checks](../concepts/confound-checks.md)."""


class Figures(Section):
    """Which methods and which target the example figures show."""

    embeddings: bool = key(Step.OUTPUT, True)
    """If `false`, the t-distributed stochastic neighbour embeddings (t-SNE) are skipped."""
    methods: Names | None = key(Step.OUTPUT)
    """The methods that the example figures show. The default is the first few that have something
    to show."""
    subject: Name | None = key(Step.OUTPUT)
    """The target that the example figures show. The default is the first subject."""


class Study(Section):
    """A whole study file."""

    title: Name | None = key(Step.OUTPUT)
    """The title of the report. By default it is made from the name of the study file."""
    results: Name = key(Step.OUTPUT, "results")
    """The output folder. Give each study its own."""
    seed: Annotated[int, Field(ge=0, lt=2**32)] = key(Step.TRIALS, 0)
    """The random seed for draws of trials, simulation and resampling."""
    datasets: Annotated[dict[Name, Dataset], Field(min_length=1)] = key(Step.PLANNING, ...)
    """The [data sets](#a-data-set), each under a name of your choice."""
    experiments: Annotated[dict[Name, Experiment], Field(min_length=1)] = key(Step.PLANNING, ...)
    """The [experiments](#an-experiment), each under a name that is also its output folder."""
    figures: Figures = key(Step.OUTPUT, Figures())
    """The [choice of example figures](#example-figures) for the [report](report.md)."""
