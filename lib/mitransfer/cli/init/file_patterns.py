"""The shortest `files` that gives each file the fields that were guessed for it."""

import re
from collections import Counter
from pathlib import Path
from typing import Any

from mitransfer.cli.init.identities import Identities
from mitransfer.cli.init.name_parts import Part
from mitransfer.errors import InputError
from mitransfer.study.patterns import fields_in, fill, stem_of

_MOST_PATTERNS = 6


def write_files(
    folder: Path, identities: Identities, second_files: dict[Path, dict[str, Path]]
) -> dict[str, Any]:
    """The key `files`, and those for second files. What fits no pattern is listed by name."""
    wanted = {path: identities.fields(path) for path in identities.parts}
    if len(wanted) == 1:
        (path,) = wanted
        only = {"files": path, **second_files.get(path, {})}
        return {key: file.as_posix() for key, file in only.items()}
    options = []
    for strict in (False, True):
        counts = Counter(_template(folder, identities, path, strict) for path in wanted)
        patterns = [pattern for pattern, _ in counts.most_common(_MOST_PATTERNS)]
        # The pattern with more fields goes first, since the other may match its files too.
        options.append(sorted(patterns, key=lambda pattern: (-pattern.count("{"), -len(pattern))))
    options += [[_with_optional_run(pattern)] for patterns in options for pattern in patterns]
    patterns = min(options, key=lambda option: len(option) + len(_misread(option, wanted)))
    by_name: dict[Path, dict[str, str]] = {path: {} for path in _misread(patterns, wanted)}
    keys: dict[str, Any] = {}
    for key in sorted({key for files in second_files.values() for key in files}):
        partners = {path: files[key] for path, files in second_files.items() if key in files}
        if pattern := _second_pattern(key, partners, wanted):
            keys[key] = pattern
        else:
            for path, partner in partners.items():
                by_name.setdefault(path, {})[key] = partner.as_posix()
    entries: list[Any] = [
        {"path": path.as_posix(), **wanted[path], **extra} for path, extra in by_name.items()
    ]
    rest = wanted.keys() - by_name.keys()
    entries += [
        pattern
        for pattern in patterns
        if any(fields_in(path, pattern) is not None for path in rest)
    ]
    return {"files": entries if by_name or len(entries) > 1 else entries[0], **keys}


def _template(folder: Path, identities: Identities, path: Path, strict: bool) -> str:
    fields, text = identities.fields(path), ""
    for part in identities.parts[path]:
        role = identities.roles.get(part.slot) if part.slot else None
        if role is None:
            text += re.sub("[{}]", "*", part.text)
        elif fields.get(role) == part.text:
            text += f"{{{role}{_form(part, strict)}}}"
        else:
            text += part.text if strict and not re.search(r"\d", part.text) else "*"
    return (folder / re.sub(r"\*(?:[-_ .]*\*)+", "*", text)).as_posix()


def _form(part: Part, strict: bool) -> str:
    if part.kind == "half" or (strict and part.kind in ("date", "time")):
        return f":{len(part.text)}"
    if strict and part.text.isdigit():
        return ":digits"
    return ":letters" if strict and part.text.isalpha() else ""


def _with_optional_run(pattern: str) -> str:
    return re.sub(r"[-_ ]?\{run(:digits)?\}", "{run:digits?}", pattern, count=1)


def _misread(patterns: list[str], wanted: dict[Path, dict[str, str]]) -> list[Path]:
    """The paths that do not get their wanted fields from the first pattern that matches them."""
    misread = []
    for path, fields in wanted.items():
        readings = (fields_in(path, pattern) for pattern in patterns)
        if next((reading for reading in readings if reading is not None), None) != fields:
            misread.append(path)
    return misread


def _second_pattern(
    key: str, partners: dict[Path, Path], wanted: dict[Path, dict[str, str]]
) -> str | None:
    """A pattern that leads each recording to its second file, if there is one."""
    if key != "labels" and len(partners) < len(wanted):
        return None  # Only a file of labels may be missing.
    for path, partner in list(partners.items())[:20]:
        text = partner.as_posix()
        beside = f"{{folder}}/{partner.name}" if partner.parent == path.parent else text
        for pattern in (
            _with_fields(text, wanted[path]),
            text.replace(stem_of(path), "{name}"),
            beside.replace(stem_of(path), "{name}"),
            _with_fields(beside, wanted[path]),
        ):
            try:
                filled = {other: fill(pattern, fields, other) for other, fields in wanted.items()}
            except InputError:
                continue
            if all(
                led_to == partners[other] if other in partners else not led_to.exists()
                for other, led_to in filled.items()
            ):
                return pattern
    return None


def _with_fields(text: str, fields: dict[str, str]) -> str:
    for name, value in fields.items():
        edge = r"\d" if value.isdigit() else "[A-Za-z{}]"
        text = re.sub(rf"(?<!{edge}){re.escape(value)}(?!{edge})", f"{{{name}}}", text)
    return text
