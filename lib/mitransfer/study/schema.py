"""The keys of a study file. docs/reference/study-keys.md describes each."""

from collections import Counter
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

from mitransfer.names import name_key
from mitransfer.study.file_entries import checked_files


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


_Listed = (BeforeValidator(_as_list), Field(min_length=1), AfterValidator(_distinct))
_AnyCase = BeforeValidator(_lower)
Name = Annotated[str, Field(min_length=1)]
Names = Annotated[list[Name], *_Listed]
Count = Annotated[int, Field(ge=1)]
Positive = Annotated[float, Field(gt=0)]
Span = Annotated[tuple[float, float], AfterValidator(_rising)]
Band = Annotated[tuple[Positive, Positive], AfterValidator(_rising)]
Axis = Annotated[Literal["trial", "channel", "time"], _AnyCase]
Files = Annotated[str | list[Any], PlainValidator(checked_files)]

SOURCE_KEYS = ("moabb", "files", "bids", "bbci", "simulated")
# Keys of an experiment that a data set, or an entry of `source_datasets`, may have too.
TIMING_KEYS = ("window", "band", "rest")


class Section(BaseModel):
    """A part of a study file. Unknown keys are errors, and a number may be a name."""

    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True, allow_inf_nan=False)


class Simulation(Section):
    """The key `simulated` of a data set. `trials` counts those of each class in a session."""

    subjects: Count = 9
    sessions: Count | Names = 1
    classes: Names = ["left_hand", "right_hand"]
    trials: Count = 30
    channels: Annotated[int, Field(ge=2, le=300)] | Names = 22
    sfreq: Annotated[float, Field(ge=70)] = 128
    task_seconds: Positive = 4
    pause_seconds: Positive = 2.5


class Variables(Section):
    """What the arrays are called inside a file."""

    epochs: Name | None = None
    labels: Name | None = None
    covariances: Name | None = None
    signal: Name | None = None
    onsets: Name | None = None
    sfreq: Name | None = None
    ch_names: Name | None = None


class Columns(Section):
    """What the columns are called in a table of samples or events."""

    label: Name | None = None
    time: Name | None = None
    onset: Name | None = None
    sample: Name | None = None
    marker: Name | None = None
    trial: Name | None = None


class Dataset(Section):
    """One entry of `datasets`: where the recordings are, which to use, and how to read them."""

    moabb: Name | None = None
    files: Files | None = None
    bids: Name | None = None
    bbci: Name | None = None
    simulated: Simulation | None = None

    exclude: Annotated[list[Name], BeforeValidator(_as_list)] | None = None
    same_subject: dict[Name, Annotated[list[Name], BeforeValidator(_as_list)]] | None = None
    subjects: Names | None = None
    sessions: Names | None = None
    runs: Names | None = None
    channels: Names | None = None
    events: dict[Name, Names] | None = None
    eog: Names | None = None
    bad_channels: Names | None = None
    skip_bad_files: bool = False
    merge_repeats: bool = True
    keep_rejected: bool = False

    window: Span | None = None
    band: Band | None = None
    rest: Span | None = None

    variables: Variables = Variables()
    axes: Annotated[list[Axis], *_Listed] | None = None
    sfreq: Positive | None = None
    tmin: float | None = None
    unit: Literal["V", "mV", "uV", "nV"] | None = None
    ch_names: Names | None = None
    columns: Columns = Columns()
    cues: Name | None = None
    events_table: Name | None = None
    header: Name | None = None
    labels: Name | None = None
    trigger: Name | None = None
    trial_length: Positive | None = None
    stream: Name | None = None
    encoding: Name | None = None
    task: Name | None = None

    options: dict[Name, Any] = {}
    mirror: Annotated[str, Field(pattern="^https?://")] | None = None
    verify_tls: bool = True
    folder: Name | None = None
    classes_by_position: bool = False

    @model_validator(mode="before")
    @classmethod
    def _bare_simulated(cls, data: Any) -> Any:
        if isinstance(data, dict) and data.get("simulated", False) in (True, None):
            return {**data, "simulated": {}}
        return data

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        given = [key for key in SOURCE_KEYS if getattr(self, key) is not None]
        if len(given) != 1:
            found = f"it has {' and '.join(given)}" if given else "it has none"
            raise ValueError(f"needs exactly one of {', '.join(SOURCE_KEYS)}; {found}.")
        return self

    @property
    def source(self) -> str:
        """The key that says where the recordings come from."""
        return next(key for key in SOURCE_KEYS if getattr(self, key) is not None)


class SourceDataset(Section):
    """One entry of `source_datasets`, which may be cut and filtered unlike the target."""

    dataset: Name
    window: Span | None = None
    band: Band | None = None
    rest: Span | None = None

    @model_validator(mode="before")
    @classmethod
    def _named(cls, data: Any) -> Any:
        """A bare name is an entry too, and `name` may stand for `dataset`."""
        if isinstance(data, str | int):
            return {"dataset": data}
        if isinstance(data, dict) and "dataset" not in data:
            return {"dataset" if key == "name" else key: value for key, value in data.items()}
        return data


class Experiment(Section):
    """One entry of `experiments`: the preparation, the protocol and the methods."""

    dataset: Name
    classes: Annotated[list[Name], Field(min_length=2), AfterValidator(_distinct)]
    methods: Annotated[list[Any], BeforeValidator(_as_list), Field(min_length=1)]

    band: Band | None = (8, 30)
    filter: Annotated[Literal["butterworth", "causal", "fir"], _AnyCase] = "butterworth"
    filter_order: Count | None = None
    window: Span = (0.5, 3.5)
    rest: Span | None = None
    covariance: Annotated[Literal["sample", "oas", "ledoit-wolf"], _AnyCase] = "sample"
    reference: Names | None = None
    interpolate: bool = False
    ica: bool = False
    baseline: Span | None = None
    reject: Positive | None = None

    transfer: Annotated[Literal["subjects", "sessions", "tasks", "datasets"], _AnyCase] = "subjects"
    source_datasets: Annotated[list[SourceDataset], BeforeValidator(_as_list_or_none)] = []
    montage: Annotated[Literal["common", "interpolate"], _AnyCase] = "common"
    source_sessions: Names | None = None
    source_classes: Names | None = None
    split: Annotated[Literal["time", "kfold"], _AnyCase] | None = None
    folds: Annotated[int, Field(ge=2)] = 5
    calibration: Annotated[list[Annotated[StrictInt, Field(ge=0)]], *_Listed] = [0]
    calibration_folds: Count = 1
    repeats: Annotated[int, Field(ge=1, le=10_000)] = 10
    unlabelled: Annotated[list[Annotated[int, Field(ge=2)]], *_Listed] | None = None
    oracle: bool = False
    online: bool = False
    confounds: bool = True


class Figures(Section):
    """Which methods and which target the figures that look inside methods show."""

    embeddings: bool = True
    methods: Names | None = None
    subject: Name | None = None


class Study(Section):
    """A whole study file."""

    title: Name | None = None
    results: Name = "results"
    seed: Annotated[int, Field(ge=0, lt=2**32)] = 0
    datasets: Annotated[dict[Name, Dataset], Field(min_length=1)]
    experiments: Annotated[dict[Name, Experiment], Field(min_length=1)]
    figures: Figures = Figures()
