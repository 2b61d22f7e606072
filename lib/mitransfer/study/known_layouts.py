"""Public data sets that are known by the names of their files."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mitransfer.errors import listing


@dataclass(frozen=True)
class RunKind:
    """What the subject did in some runs of PhysioNet's EEG Motor Movement/Imagery data set."""

    description: str
    runs: tuple[int, ...]
    classes: tuple[str, ...] = ()  # of the markers T1 and T2
    imagined: bool = False


# From Schalk et al. (2004).
_HANDS, _LIMBS = ("left_hand", "right_hand"), ("hands", "feet")
PHYSIONET_RUNS = (
    RunKind("baselines", (1, 2)),
    RunKind("executed left fist (T1) or right fist (T2)", (3, 7, 11), _HANDS),
    RunKind("imagined left fist (T1) or right fist (T2)", (4, 8, 12), _HANDS, imagined=True),
    RunKind("executed both fists (T1) or both feet (T2)", (5, 9, 13), _LIMBS),
    RunKind("imagined both fists (T1) or both feet (T2)", (6, 10, 14), _LIMBS, imagined=True),
)


def physionet_kind(path: Path) -> RunKind | None:
    """What was done in a run with a name like S001R04; None for any other name."""
    match = re.match(r"(?i)S\d{3}R(\d\d)(?!\d)", path.name)
    return next((kind for kind in PHYSIONET_RUNS if match and int(match[1]) in kind.runs), None)


def describe_physionet(kinds: Iterable[RunKind]) -> str:
    """Which runs are of each of these kinds, in words."""
    return "; ".join(f"runs {listing(kind.runs)} are {kind.description}" for kind in kinds)


def layout_warnings(files: Mapping[str, list[dict[str, Any]]]) -> list[str]:
    """Warnings on what the names of a data set's files give away. `files` is by subject."""
    paths = (Path(file["path"]) for runs in files.values() for file in runs if "path" in file)
    present = set(map(physionet_kind, paths))
    kinds = [kind for kind in PHYSIONET_RUNS if kind in present and kind.classes]
    if len(kinds) < 2:
        return []
    return [
        "its files are named like PhysioNet's, whose markers mean different things in the runs "
        f"that it pools: {describe_physionet(kinds)}. Keep one kind, as with `runs: [4, 8, 12]`."
    ]
