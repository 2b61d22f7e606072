"""The `options` of a MOABB data set, checked without importing MOABB."""

import json
from collections.abc import Mapping
from typing import Any

from mitransfer.datasets.moabb.facts import Facts, facts_of, require_licence
from mitransfer.errors import InputError, choose, listing
from mitransfer.study.loading import at

_EVERY_SET_TAKES = ("subjects", "sessions")
# These say what may be fetched or who is in it, or add channels that are no features.
_LEAVE_TRIALS_ALONE = ("accept", "subjects", "return_all_modalities")


def checked_options(name: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """The options as MOABB spells them. Only the user can accept a licence."""
    plain = facts_of(name, {})
    options: dict[str, Any] = {}
    for word, value in given.items():
        with at("options"):
            key = choose(word, [*plain.options, *_EVERY_SET_TAKES], f"an option of {name}")
        if value is not None:
            with at(f"options.{key}"):
                options[key] = _value(key, value, plain)
    if "subjects" in options:
        others = {key: value for key, value in options.items() if key != "subjects"}
        with at("options.subjects"):
            subjects = facts_of(name, others).subjects
            options["subjects"] = _among(options["subjects"], subjects, f"a subject of {name}")
    if plain.one_of and not any(options.get(key, plain.default(key)) for key in plain.one_of):
        either = " or ".join(f"`{key}`" for key in plain.one_of)
        raise InputError(f"options: they leave no trials of {name}. Set {either} to true.")
    require_licence(plain, options)
    return options


def changes(facts: Facts, options: Mapping[str, Any]) -> list[str]:
    """The options that make the trials differ from the default ones, as `executed: true`."""
    return [
        f"{key}: {json.dumps(value)}".replace('"', "")
        for key, value in options.items()
        if key not in _LEAVE_TRIALS_ALONE and value != facts.default(key)
    ]


def _value(key: str, value: Any, facts: Facts) -> Any:
    if key in _EVERY_SET_TAKES:
        items = value if isinstance(value, list) else [value]
        if not items or any(type(item) not in (int, str) for item in items):
            raise InputError(f"must be a list of numbers or names, not {value!r}.")
        if key == "sessions" and facts.session_names:
            return _among(items, facts.session_names, f"a session of {facts.name}")
        return list(dict.fromkeys(items))
    if key == "interval":
        return _interval(value)
    declared = facts.options[key]
    if isinstance(declared, list):
        return choose(value, declared, f"one of {listing(declared)}")
    if not isinstance(value, bool):
        raise InputError(f"must be true or false, without quotes, not {value!r}.")
    return value


def _among(items: list[Any], valid: list[Any], what: str) -> list[Any]:
    by_text = {str(item): item for item in valid}
    texts = (str(int(item)) if str(item).isdecimal() else item for item in items)
    return list(dict.fromkeys(by_text[choose(text, by_text, what)] for text in texts))


def _interval(value: Any) -> list[float]:
    """Stieger2021 alone takes one, within these limits."""
    are_numbers = isinstance(value, list) and all(type(end) in (int, float) for end in value)
    if not are_numbers or len(value) != 2 or not -2 <= value[0] < value[1] < 6:
        raise InputError(
            f"must be a start and an end from -2 to under 6 s, as [0, 3], not {value!r}."
        )
    return value
