"""From a study file to a valid `Study`, or to one short message."""

import typing
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from mitransfer.errors import InputError, suggest
from mitransfer.study.schema import Study
from mitransfer.study.yaml_text import parse_yaml
from mitransfer.text import read_text


@contextmanager
def at(place: object) -> Iterator[None]:
    """Say where an `InputError` raised inside belongs."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def load_study(paths: Sequence[Path], overrides: Mapping[str, Any] | None = None) -> Study:
    """Later files, then `overrides`, add to earlier ones, as Snakemake's options do."""
    data: dict[str, Any] = {}
    for path in paths:
        with at(path):
            data = _merged(data, _read(path))
    with at(paths[-1]):
        study = validate(_merged(data, overrides or {}))
    if study.title is None:
        words = paths[-1].stem.replace("_", " ").replace("-", " ").strip()
        study.title = words[:1].upper() + words[1:]
    return study


def validate(data: Mapping[str, Any]) -> Study:
    """The study that plain data describe. Of several mistakes, the error names one."""
    try:
        return Study.model_validate(data)
    except ValidationError as error:
        # A mistyped key also shows as a missing one; the typo is the better thing to report.
        first = min(error.errors(), key=lambda item: item["type"] != "extra_forbidden")
        raise InputError(_describe(first)) from None


def _read(path: Path) -> dict[str, Any]:
    try:
        data = parse_yaml(read_text(path))
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}). Check the path.") from None
    if not isinstance(data, dict):
        raise InputError("is not a study. A study has the keys `datasets` and `experiments`.")
    return data


def _merged(base: Mapping[str, Any], extra: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in extra.items():
        both = isinstance(value, Mapping) and isinstance(merged.get(key), Mapping)
        merged[key] = _merged(merged[key], value) if both else value
    return merged


def _describe(error: Mapping[str, Any]) -> str:
    location, kind, value = error["loc"], error["type"], error["input"]
    # pydantic names the members of a union in the location, which means nothing to a user.
    keys = [str(key) for key in location if isinstance(key, str) and not _is_type_name(key)]
    place = ".".join(keys)
    if kind in ("extra_forbidden", "invalid_key"):
        return f"{place}: unknown key. {suggest(location[-1], _keys_at(location[:-1]))}"
    if kind == "missing" and isinstance(location[-1], str):
        return f"{place}: this key is required. Add it."
    if kind in ("missing", "tuple_type", "too_long"):
        return f"{place}: must be two numbers, as in [from, to], not {value!r}."
    if kind == "literal_error":
        options = error["ctx"]["expected"].replace(" or ", ", ").replace("'", "").split(", ")
        return f"{place}: {value!r} is not allowed. {suggest(value, options)}"
    if kind == "value_error":
        return f"{place}: {error['ctx']['error']}"
    if kind in ("model_type", "dict_type"):
        return f"{place}: must be a section of `key: value` lines, not {value!r}."
    if kind == "too_short":
        return f"{place}: needs at least {error['ctx']['min_length']} entries, not {value!r}."
    if kind == "string_type" and isinstance(value, dict):
        return f"{place}: must be text. Put a value that starts with {{ in quotes."
    wanted = error["msg"].replace("Input should be", "must be").replace("a valid ", "of type ")
    return f"{place}: {wanted.partition(', unable')[0]}, not {value!r}."


def _is_type_name(key: str) -> bool:
    return key.startswith(("constrained-", "function-", "list[", "[key]"))


def _keys_at(location: Sequence[Any]) -> list[str]:
    kind: Any = Study
    for key in location:
        if typing.get_origin(kind) in (dict, list):
            kind = typing.get_args(kind)[-1]
        else:
            kind = kind.model_fields[key].annotation
            if typing.get_origin(kind) not in (dict, list):
                options = (kind, *typing.get_args(kind))
                kind = next(o for o in options if isinstance(o, type) and issubclass(o, BaseModel))
    return list(kind.model_fields)
