"""The body parts that a class's name stands for, and how alike two commands are in them."""

import re
from collections.abc import Sequence
from fractions import Fraction

Parts = frozenset[str]

_LIMBS = {"hand": "hand", "fist": "hand", "arm": "hand", "foot": "foot", "leg": "foot"}
_PLURALS = {"hands": "hand", "fists": "hand", "arms": "hand", "feet": "foot", "legs": "foot"}
_SIDES = {"left": ["left"], "right": ["right"], "both": ["left", "right"]}
# As Zheng et al. write them, in LH&F.
_SHORT = {"lh": "lefthand", "rh": "righthand", "lf": "leftfoot", "rf": "rightfoot", "f": "feet"}
_FILLERS = ("and", "plus", "with", "motor", "imagery", "imagined", "imagine", "movement", "mi")
_WORD = re.compile("|".join([*_PLURALS, *_LIMBS, *_SIDES, "tongue", *_FILLERS]))
_FEET = frozenset({"left foot", "right foot"})


def body_parts(name: str) -> Parts | None:
    """As in {"left hand", "right foot"}; None unless every word of the name is understood."""
    pieces = re.findall(r"[^\W_]+", name.casefold())
    letters = "".join(_SHORT.get(piece, piece) for piece in pieces)
    words = _WORD.findall(letters)
    if "".join(words) != letters:
        return None
    words = [word for word in words if word not in _FILLERS]
    # A side stands before its limb, or in names like hand_left after it.
    return _read(words) or _read(words[::-1])


def _read(words: list[str]) -> Parts | None:
    parts: set[str] = set()
    sides: list[str] = []
    for word in words:
        if word in _SIDES:
            sides += _SIDES[word]
            continue
        if word == "tongue" and not sides:
            parts.add(word)
        elif word in _LIMBS and sides:
            parts.update(f"{side} {_LIMBS[word]}" for side in sides)
        elif word == "foot":
            parts.update(_FEET)
        # left_feet may be the left foot, or the left hand with both feet.
        elif word in _PLURALS and len(sides) != 1:
            parts.update(f"{side} {_PLURALS[word]}" for side in _SIDES["both"])
        else:
            return None
        sides = []
    return frozenset(parts) if parts and not sides else None


def is_simple(parts: Parts) -> bool:
    """One hand, one foot, both feet or the tongue: the simple commands of Zheng et al. 2020."""
    return len(parts) == 1 or parts == _FEET


def fit(source: Parts, targets: Sequence[Parts], index: int) -> Fraction:
    """How much more `source` is like target `index` than like any other target.

    Likeness is the share of the body parts in either command that are in both (Jaccard's index).
    """
    likeness = [Fraction(len(source & target), len(source | target)) for target in targets]
    return likeness.pop(index) - max(likeness)


def sources_fit(sources: Sequence[str], classes: Sequence[str]) -> list[bool] | None:
    """Whether each source is most like the class it stands for. None if a name does not say."""
    old = [parts for name in sources if (parts := body_parts(name))]
    new = [parts for name in classes if (parts := body_parts(name))]
    if len(old) < len(sources) or len(new) < len(classes):
        return None
    return [fit(parts, new, index) > 0 for index, parts in enumerate(old)]
