"""What a user should know of a MOABB data set before it is downloaded. Nothing is changed."""

import shutil
from collections.abc import Collection, Iterator
from importlib.util import find_spec

from mitransfer.datasets.moabb.facts import Facts
from mitransfer.errors import listing
from mitransfer.study.schema import Dataset, Experiment

_REACTION_SECONDS = 0.5  # where the default window starts


def dataset_warnings(facts: Facts, dataset: Dataset) -> Iterator[str]:
    """Warnings about the time zero, the meaning of the classes, and what the machine lacks."""
    name = facts.name
    if facts.cue != 0:
        yield f"in {name}, time 0 of `window`, `rest` and `baseline` is {facts.zero}."
    if facts.pooled and not getattr(dataset, facts.pooled["key"]):
        yield (
            f"{name} has {facts.activity} under the same class names. {facts.pooled['text']} "
            f"To keep one kind, set `{facts.pooled['key']}` or `options`."
        )
    for caveat in facts.caveats:
        yield f"{name}: {caveat}"
    if facts.programs and not any(map(shutil.which, facts.programs)):
        yield f"unpacking {name} needs one of {listing(facts.programs)}. Install one."
    if facts.package and not find_spec(facts.package):
        yield f"reading {name} needs a package. Run `pip install {facts.package}`."


def session_warnings(
    facts: Facts, experiment: Experiment, subjects: Collection[str]
) -> Iterator[str]:
    """A warning about subjects who have no second session to transfer to."""
    single = [subject for subject in facts.single_session if str(subject) in subjects]
    if single and experiment.transfer == "sessions" and not experiment.split:
        yield (
            f"in {facts.name}, subject {listing(single)} has one session, which leaves none to "
            "score under `transfer: sessions`. Name the others in `subjects`, or set `split`."
        )


def window_warnings(facts: Facts, experiment: Experiment) -> Iterator[str]:
    """Warnings about windows that reach beyond the task, or across a join between trials."""
    name, (start, end) = facts.name, experiment.window
    first, last = facts.task
    offer = f"`window: {_pair(fitting_window(facts, experiment.window))}` fits."
    if _crosses_joins(facts, experiment.window):
        yield (
            f"{_joined(facts)} `window` {_pair(experiment.window)} reaches across a join, so "
            f"every trial would be dropped. {offer}"
        )
    elif end > last + 0.01:
        yield (
            f"`window` {_pair(experiment.window)} outlasts the trials of {name}, which end at "
            f"{last:g} s, and takes in what follows them. {offer}"
        )
    elif start < first and first > 0:
        yield (
            f"`window` {_pair(experiment.window)} starts before the task, which in {name} lasts "
            f"from {first:g} to {last:g} s. {offer}"
        )
    for key in ("rest", "baseline"):
        if (span := getattr(experiment, key)) and _crosses_joins(facts, span):
            yield (
                f"{_joined(facts)} `{key}` {_pair(span)} reaches across a join or into another "
                f"trial, so it is of no use for any trial. Keep it within those times."
            )


def fitting_window(facts: Facts, window: tuple[float, float]) -> tuple[float, float]:
    """A window within the task that is no longer than `window`, and near it."""
    (start, end), (first, last) = window, facts.task
    if start < first:
        start = first + _REACTION_SECONDS
    if last - start < 1:
        start = first + _REACTION_SECONDS if last - first >= 1 + _REACTION_SECONDS else first
    return start, min(last, start + end - window[0])


def _crosses_joins(facts: Facts, span: tuple[float, float]) -> bool:
    first, last = facts.signal or (None, None)
    return (first is not None and span[0] < first) or (last is not None and span[1] > last)


def _joined(facts: Facts) -> str:
    assert facts.signal
    first, last = facts.signal
    extent = f"from {first:g} s on" if last is None else f"from {first:g} to {last:g} s"
    return f"{facts.name} consists of ready-cut trials that were joined, each {extent}."


def _pair(span: tuple[float, float]) -> str:
    return f"[{span[0]:g}, {span[1]:g}]"
