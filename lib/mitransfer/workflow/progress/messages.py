"""Warnings and errors, folded so that each is said once."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from mitransfer.workflow.progress.phrases import counted, joined
from mitransfer.workflow.workers.failures import LOG_LINE

_MOST_PLACES = 3
_MOST_OF_A_KIND = 3


@dataclass(frozen=True)
class Remark:
    """What is wrong (`text`) with a recording, an experiment or a job (`place`)."""

    place: str
    text: str


def in_full(remarks: Iterable[Remark]) -> list[str]:
    """Each text once, with all its places."""
    return [f"{joined(places)}: {text}" for text, places in _places_by_text(remarks).items()]


def folded(remarks: Iterable[Remark]) -> list[str]:
    """Long lists of places are cut, and of many texts of one kind the first stands for all."""
    kinds: dict[str, dict[str, list[str]]] = {}
    for text, places in _places_by_text(remarks).items():
        kinds.setdefault(_kind(text), {})[text] = places
    lines = []
    for alike in kinds.values():
        spelt_out = [f"{joined(places, _MOST_PLACES)}: {text}" for text, places in alike.items()]
        if len(alike) > _MOST_OF_A_KIND:
            others = [place for places in list(alike.values())[1:] for place in places]
            spelt_out = [f"{spelt_out[0]} Much the same for {joined(others, _MOST_PLACES)}."]
        lines += spelt_out
    return lines


def folded_failures(failures: Iterable[Remark]) -> list[str]:
    """The first job that failed in each way, with a count of the others."""
    kinds: dict[str, list[Remark]] = {}
    for failure in sorted(failures, key=lambda failure: failure.place):
        cause = failure.text.partition(LOG_LINE)[0]
        # The figures in a cause differ from target to target, but a line number marks another.
        kinds.setdefault(re.sub(r"(?<!line )\b\d+", "", cause), []).append(failure)
    lines = []
    for first, *others in kinds.values():
        alike = f"\n{counted(len(others), 'more job')} failed in the same way." if others else ""
        lines.append(f"{first.place}: {first.text}{alike}")
    return lines


def _places_by_text(remarks: Iterable[Remark]) -> dict[str, list[str]]:
    places: dict[str, list[str]] = {}
    for remark in remarks:
        places.setdefault(remark.text, []).append(remark.place)
    return places


def _kind(text: str) -> str:
    """Its plain words, without the numbers and channels that differ between subjects."""
    return " ".join(re.findall(r"(?<!\S)[a-z]+\b(?![-_/])", text)) or text
