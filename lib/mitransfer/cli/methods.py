"""`mitransfer methods`: the catalogue, or the stages that recipes are made of."""

import json

from mitransfer.methods import declarations
from mitransfer.methods.catalogue import Entry, catalogue


def methods(stages: bool) -> None:
    """Print the catalogue, or the `stages` with their defaults, in aligned columns."""
    rows = _stage_rows() if stages else _method_rows()
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())


def _method_rows() -> list[tuple[str, ...]]:
    heading = ("Name", "Paper", "Needs", "Online", "Recipe")
    return [heading, *map(_method_row, catalogue().values())]


def _method_row(entry: Entry) -> tuple[str, ...]:
    recipe = entry.recipe
    note = ""
    if entry.same_as:
        note += f" (= {entry.same_as})"
    if entry.reconstruction:
        note += " (reconstruction)"
    if entry.note:
        note += f" ({entry.note})"
    return (
        entry.name,
        entry.paper or "-",
        ", ".join(recipe.requirements) or "-",
        "no" if recipe.offline_stages else "yes",
        f"{recipe}{note}",
    )


def _stage_rows() -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = [("Stage", "Works on", "What it does")]
    for stage in declarations.stages().values():
        rows.append((stage.name, stage.takes, stage.summary))
        if stage.params:
            defaults = (
                f"{name}: {json.dumps(parameter.default)}"
                for name, parameter in stage.params.items()
            )
            rows.append(("", "", f"  {{{', '.join(defaults)}}}".replace('"', "")))
    return rows
