"""File patterns: the files that one matches, and their {subject}, {session}, {run} and {class}."""

import glob
import re
from functools import lru_cache
from pathlib import Path

from mitransfer.errors import InputError, listing, suggest

FIELDS = ("subject", "session", "run", "class")
_TOKEN = re.compile(r"(\{[^{}/]*\}|\*\*/|\*)")
_FIELD_END = "[^/]+?)"
# Two fields that touch, as in A01T, are split where digits last meet letters.
_BEFORE_ANOTHER_FIELD = r"[^/]+)(?:(?<=\d)(?=\D)|(?<=\D)(?=\d))"
_FORMS = {"digits": "[0-9]+", "letters": r"(?:[^\W\d_]|[\u0300-\u036f])+"}


def match_files(pattern: str) -> list[tuple[Path, dict[str, str]]]:
    """Each matching file with the values of the pattern's fields."""
    wildcard, _ = _translate(Path(pattern).expanduser().as_posix())
    found = []
    try:
        names = sorted(glob.glob(wildcard, recursive=True))  # noqa: PTH207
    except UnicodeEncodeError:
        raise InputError(
            f"this system's locale cannot spell {pattern!a}. Set LANG=C.UTF-8."
        ) from None
    for path in map(Path, names):
        if (fields := fields_in(path, pattern)) is not None and not path.is_dir():
            found.append((path, fields))
    if not found:
        raise InputError(f"no file matches '{pattern}'. {_what_is_there(pattern)}")
    return found


def fields_in(path: Path, pattern: str) -> dict[str, str] | None:
    """The values of the pattern's fields, or None if `path` does not match."""
    match = re.fullmatch(_translate(Path(pattern).expanduser().as_posix())[1], path.as_posix())
    if not match:
        return None
    return {name: value for name, value in match.groupdict().items() if value is not None}


def stem_of(path: Path) -> str:
    """A file's name without its ending, which may be double, as in `.fif.gz`."""
    return re.sub(r"(?i)\.[^.]+(\.gz)?$", "", path.name)


def fill(pattern: str, fields: dict[str, str], recording: Path) -> Path:
    """The one path that `pattern` gives for a recording's fields, {folder} and {name}."""
    fields = {**fields, "folder": recording.parent.as_posix(), "name": stem_of(recording)}

    def value(match: re.Match[str]) -> str:
        if match[1] not in fields:
            raise InputError(f"'{pattern}' has {match[0]}, which `files` has not. Remove it.")
        return fields[match[1]]

    return Path(re.sub(r"\{([^{}/]*)\}", value, pattern)).expanduser()


def events_beside(path: Path) -> Path | None:
    """The table named after a recording, as `s1_events.tsv` is after `s1_raw.fif`."""
    stem = re.sub(r"([-_](raw|eeg))?\.[^.]+(\.gz)?$", "", path.name)
    tables = (path.with_name(f"{stem}_events.{end}") for end in ("tsv", "csv"))
    return next((table for table in tables if table.is_file()), None)


def bids_entities(path: Path) -> dict[str, str]:
    """The entities in a BIDS file name: `sub-01_run-2_eeg.edf` has {"sub": "01", "run": "2"}."""
    return dict(re.findall(r"([a-z]+)-([^_]+)_", path.name))


@lru_cache(maxsize=4096)
def _translate(pattern: str) -> tuple[str, str]:
    """The wildcard that lists candidates, and the regular expression that reads their fields."""
    wildcard, expression, seen = "", "", set()
    for token in filter(None, _TOKEN.split(pattern)):
        if token in ("*", "**/"):
            wildcard += token
            expression += "[^/]*?" if token == "*" else "(?:.*/)?"
        elif _TOKEN.fullmatch(token):
            name, form, optional = _field(token)
            if expression.endswith(_FIELD_END) and not form and not optional:
                expression = expression.removesuffix(_FIELD_END) + _BEFORE_ANOTHER_FIELD
            wildcard += "" if wildcard.endswith("*") else "*"
            if name in seen:
                group = f"(?P={name})"
            else:
                group = f"(?P<{name}>{_form(form)})" if form else f"(?P<{name}>{_FIELD_END}"
            expression += f"(?:[-_ .]?{group})?" if optional else group
            seen.add(name)
        else:
            wildcard += glob.escape(token)
            expression += re.escape(token)
    return wildcard, expression


def _field(token: str) -> tuple[str, str, bool]:
    """The name, the form, and whether it may be missing, as in `{run:digits?}`."""
    name, _, form = token[1:-1].removesuffix("?").partition(":")
    if name not in FIELDS:
        raise InputError(f"{token} is not a field of a pattern. {suggest(name, FIELDS)}")
    return name, form.strip(), token.endswith("?}")


def _form(form: str) -> str:
    if form in _FORMS:
        return _FORMS[form]
    if re.fullmatch("[1-9][0-9]?", form):
        return f"[^/]{{{form}}}"
    if "|" in form and all(words := [word.strip() for word in form.split("|")]):
        return "|".join(map(re.escape, sorted(words, key=len, reverse=True)))
    raise InputError(
        f"'{form}' is not a form of a field. Write a width as in {{subject:2}}, "
        "{subject:letters}, {run:digits}, or a choice as in {class:left|right}."
    )


def _what_is_there(pattern: str) -> str:
    folder = Path(_TOKEN.split(pattern)[0] + "x").expanduser().parent
    if not folder.is_dir():
        return f"There is no folder '{folder}'; paths are relative to {Path.cwd()}."
    names = sorted(path.name for path in folder.iterdir())
    return f"'{folder}' holds: {listing(names, 6)}." if names else f"'{folder}' is empty."
