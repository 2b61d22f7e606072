"""Suggesting a public source data set for cross-dataset transfer, if a folder has few subjects."""

from dataclasses import dataclass
from typing import Any

from mitransfer.cli.init.draft import USUAL_WINDOW, Draft
from mitransfer.datasets.moabb.facts import facts_of, moabb_table
from mitransfer.errors import listing
from mitransfer.io.montage import position, standard_name

_MOST_SUBJECTS = 2
# Imagined movement in modest downloads that need no licence or program: each set's name in the
# study, and how many subjects to take. The first of those that fit equally well is offered.
SOURCE_DATASETS = {
    "PhysionetMI": ("physionet", 20),
    "BNCI2014_001": ("iv2a", 9),
    "Zhou2016": ("zhou", 4),
}
_HANDS = ["left_hand", "right_hand"]
_FEWEST_COMMON = 3


@dataclass(frozen=True)
class Offer:
    """A data set and an experiment that the draft carries as comments."""

    name: str  # of the data set in the study
    dataset: dict[str, Any]
    experiment: dict[str, Any]
    summary: str  # a sentence on what the source data set has
    first: list[str]  # what must be named before it can run


def offer_for(draft: Draft) -> Offer | None:
    """The data set with the draft's classes and most of its channels."""
    if not 0 < len(draft.subjects) <= _MOST_SUBJECTS:
        return None
    classes, first = draft.experiment["classes"], []
    if not _with_classes(classes):
        known = dict.fromkeys(e for name in SOURCE_DATASETS for e in facts_of(name, {}).events)
        first.append(
            f"Classes match by name, and no suggested data set has {' and '.join(classes)}. First "
            "rename them, in `events` and every `classes`, to what was imagined: "
            f"{listing(known, 10)}."
        )
        classes = _HANDS
    by_file = [{standard_name(name) for name in probe.eeg} for probe in draft.probes]
    channels = set.intersection(*by_file)
    placed = {name for name in channels if position(name) is not None}
    source = max(_with_classes(classes), key=lambda name: len(placed & _channels_of(name)))
    common = placed & _channels_of(source)
    few = len(common) < min(_FEWEST_COMMON, len(channels))
    interpolate = few and placed == channels
    if len(common) < 2 and not interpolate:
        first.append(
            "Channels match by name. First give yours their 10-05 names, such as C3, with "
            "`ch_names` in `lab`: one for each channel of a file, in its order."
        )
    name, count = SOURCE_DATASETS[source]
    facts = facts_of(source, {})
    dataset = {
        "moabb": source,
        "subjects": facts.subjects[:count],
        "band": [8, 30],
        "window": [USUAL_WINDOW[0], float(min(USUAL_WINDOW[1], facts.task[1]))],
    }
    experiment: dict[str, Any] = {
        "dataset": "lab",
        "classes": classes,
        **{key: draft.experiment[key] for key in ("band", "window") if key in draft.experiment},
        "source_datasets": [name],
        "transfer": "datasets" if len(draft.subjects) == 1 else "subjects",
        "montage": "interpolate" if interpolate else "common",
    }
    text = f"{count} subjects of {source}, who imagined {' and '.join(classes)}"
    if placed:
        text += f"; it has {len(common)} of your {len(channels)} channels"
    summary = f"For cross-dataset transfer, you can add {text}."
    return Offer(name, dataset, experiment, summary, first)


def _with_classes(classes: list[str]) -> list[str]:
    wanted = {name.casefold() for name in classes}
    return [name for name in SOURCE_DATASETS if wanted <= set(facts_of(name, {}).events)]


def _channels_of(source: str) -> set[str]:
    return set(map(standard_name, moabb_table("channels")[source]["channels"]))
