"""What MOABB's imagery data sets hold, as tables: importing MOABB takes seconds."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, Literal

from mitransfer.errors import InputError

_TABLES = Path(__file__).parent


@dataclass(frozen=True)
class Facts:
    """One data set under one choice of options. Times are seconds from MOABB's annotation."""

    name: str
    subjects: list[int]
    sessions: int  # as MOABB declares
    events: list[str]
    checked: Literal["source", "stand-in"]  # "source": the loader was read, but never run
    activity: str
    interval: list[float]  # MOABB's, from the files' marker; the annotation is at its start
    cue: float | None  # None where there is none, or its time is unknown
    zero: str  # the annotation's place, in words
    # The default of each argument. For one that takes a word: all words, the default first.
    options: dict[str, Any]
    task: list[float]  # when the subject is at the task
    one_of: list[str] = field(default_factory=list)  # options that may not all be false
    session_names: list[Any] | None = None  # what the option `sessions` takes, if that is fixed
    sessions_vary: bool = False  # the files decide, whatever `sessions` says
    single_session: list[int] = field(default_factory=list)  # subjects known to have just one
    joins: Literal["zeros", "equal lengths", "stored lengths"] | None = None
    order: Literal["recorded", "by class", "unknown"] = "recorded"
    signal: list[float | None] | None = None  # from join to join; None for an unknown end
    sign: str | None = None  # the SIGN of MNE_DATASETS_SIGN_PATH, unless that is its name
    licence: str | None = None  # one that the user must accept
    programs: list[str] = field(default_factory=list)  # to unpack its RAR archive; one will do
    package: str | None = None
    scale: float = 1  # MOABB's values times this are volts
    unit_unknown: bool = False  # the loader passes some files on unscaled
    false_bad_marks: bool = False  # the loader calls every marker bad that is not a class
    mislabelled_runs: list[str] = field(default_factory=list)
    pooled: dict[str, str] | None = None  # the filter that separates two activities, and its values
    caveats: list[str] = field(default_factory=list)

    def default(self, option: str) -> Any:
        """What MOABB takes if the study does not give `option`."""
        return _default(self.options.get(option))


@cache
def moabb_table(name: Literal["datasets", "facts", "channels"]) -> dict[str, Any]:
    """A table by data set. Tests compare the tables with MOABB."""
    return json.loads((_TABLES / f"moabb_{name}.json").read_text(encoding="utf-8"))


def facts_of(name: str, options: Mapping[str, Any]) -> Facts:
    """The facts under valid `options`. Each variant that they match overrides those before it."""
    known = {**moabb_table("datasets")[name], **moabb_table("facts")[name]}
    chosen = {key: _default(value) for key, value in known["options"].items()} | dict(options)
    for variant in known.pop("variants", ()):
        if variant["when"].items() <= chosen.items():
            caveats = [*known.get("caveats", ()), *variant.get("caveats", ())]
            known |= {**variant, "caveats": caveats}
            del known["when"]
    if "subjects" in options:
        known["subjects"] = options["subjects"]
    if "sessions" in options:
        known["sessions"] = len(options["sessions"])
    if "interval" in options:
        known |= _moved(known, options["interval"])
    start, end = known["interval"]
    return Facts(name, **{"task": [0, round(end - start, 3)], **known})


def require_licence(facts: Facts, options: Mapping[str, Any]) -> None:
    """Refuse a data set whose licence the user has not accepted."""
    if facts.licence and not options.get("accept"):
        raise InputError(
            f"{facts.name} is under a licence that you must accept yourself: {facts.licence}. "
            "If you do, add `options: {accept: true}` to the data set."
        )


def _default(declared: Any) -> Any:
    is_choice = isinstance(declared, list) and isinstance(declared[0], str)
    return declared[0] if is_choice else declared


def _moved(known: Mapping[str, Any], interval: list[float]) -> dict[str, Any]:
    """Zero follows the start of an `interval`, which counts from the cue."""
    start, end = interval
    if start == 0:
        return {"interval": interval}
    return {
        "interval": interval,
        "cue": -start,
        "zero": f"{abs(start):g} s {'after' if start > 0 else 'before'} the cue",
        "task": [max(0, -start), end - start],
        "signal": [known["signal"][0] - start, None],
    }
