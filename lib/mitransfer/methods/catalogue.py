"""The named methods, read from the YAML files in the folder `catalogue` beside this module.

A file lists `papers` with their citations, and `methods` with the fields of `Entry`. A recipe is
written as a study writes its own. The methods in a file that is named for a paper are that paper's.
"""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from mitransfer.errors import choose
from mitransfer.methods.declarations import check_unique, read_yaml
from mitransfer.methods.recipes import Recipe


@dataclass(frozen=True)
class Entry:
    """A method's name, with its recipe and where it comes from."""

    name: str
    recipe: Recipe
    paper: str | None = None  # a key of `papers()`
    baseline: str | None = None  # the method that the report compares it with
    same_as: str | None = None  # An alias takes from that method whatever it does not say itself.
    reconstruction: bool = False  # It was built from a description, without its own paper.
    note: str | None = None  # for `mitransfer methods`
    summary: str = ""


def read_catalogue(folder: Path) -> dict[str, dict[str, Any]]:
    """The `papers` and the `methods` of all files in a folder. A repeated name is an error."""
    joined: dict[str, dict[str, Any]] = {"papers": {}, "methods": {}}
    for path in sorted(folder.glob("*.yaml")):
        table = read_yaml(path)
        if path.stem in table.get("papers", {}):
            for row in table["methods"].values():
                row.setdefault("paper", path.stem)
        for part, rows in table.items():
            check_unique([*joined[part], *rows], path)
            joined[part] |= rows
    return joined


@cache
def _table() -> dict[str, dict[str, Any]]:
    return read_catalogue(Path(__file__).with_suffix(""))


def papers() -> dict[str, str]:
    """Each paper's citation, by the key that an entry's `paper` gives."""
    return _table()["papers"]


@cache
def catalogue() -> dict[str, Entry]:
    """Every entry by its name."""
    rows = _table()["methods"]
    entries = {}
    for name, row in rows.items():
        fields = {**rows[row.get("same_as", name)], **row}
        entries[name] = Entry(name, **{**fields, "recipe": Recipe.parse(fields["recipe"])})
    return entries


def lookup(name: object) -> Entry:
    """The entry of this name, in whatever letter case, or an error that offers the nearest."""
    return catalogue()[choose(name, catalogue(), "a method in the catalogue")]
