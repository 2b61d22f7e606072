"""The source task that shares body parts with the target task (Zheng et al. 2020, 2.2.2)."""

from collections.abc import Sequence

from mitransfer.errors import InputError, choose, listing
from mitransfer.study.body_parts import Parts, body_parts, fit, is_simple
from mitransfer.study.loading import at
from mitransfer.study.schema import Experiment

# Looked for where only the files can tell which classes there are.
_USUAL_COMMANDS = ("left_hand", "right_hand", "feet", "tongue")
_REMEDY = "Set `source_classes`, with one for each of `classes`, in that order."


def settle_source_classes(experiment: Experiment, known: list[str] | None) -> str | None:
    """Fill in `source_classes` where `transfer: tasks` has none, and say what was chosen."""
    if experiment.transfer != "tasks" or experiment.source_classes:
        return None
    classes = experiment.classes
    if known:
        with at("classes"):
            classes = [choose(name, known, "a class of the data set") for name in classes]
    with at("source_classes"):
        sources = similar_sources(classes, known or _USUAL_COMMANDS)
    experiment.source_classes = sources
    pairs = ", ".join(f"{old} for {new}" for old, new in zip(sources, classes, strict=True))
    text = f"`source_classes` is not set, so shared body parts chose them: {pairs}."
    if not known:
        text += " The files must have markers of these names; `events` can give them."
    return f"{text} To confirm, write `source_classes: [{', '.join(sources)}]`."


def similar_sources(classes: Sequence[str], commands: Sequence[str]) -> list[str]:
    """For each class, the other command that is more like it than like the other classes.

    Simple commands come before compound ones, and then the best `fit`. A tie is refused.
    """
    targets = list(map(_parts_of_class, classes))
    candidates = {
        name: parts for name in commands if name not in classes and (parts := body_parts(name))
    }
    sources = []
    for index, name in enumerate(classes):
        merits = {
            command: (is_simple(parts), margin)
            for command, parts in candidates.items()
            if (margin := fit(parts, targets, index)) > 0
        }
        if not merits:
            others = listing(command for command in commands if command not in classes)
            raise InputError(
                f"not set, and no other class ({others or 'there is none'}) is more like {name} "
                f"in its body parts than like the rest of `classes`. {_REMEDY}"
            )
        best = [command for command, merit in merits.items() if merit == max(merits.values())]
        if len(best) > 1:
            raise InputError(
                f"not set, and {' and '.join(best)} are equally like {name} in their body parts. "
                f"{_REMEDY}"
            )
        sources += best
    return sources


def _parts_of_class(name: str) -> Parts:
    if parts := body_parts(name):
        return parts
    raise InputError(
        f"not set, and '{name}' does not say which body parts it is of, as left_hand_right_foot "
        f"or both_feet would. {_REMEDY}"
    )
