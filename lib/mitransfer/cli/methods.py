"""`mitransfer methods`: the catalogue, or the stages that recipes are made of."""

import json

from mitransfer.cli.lines import aligned
from mitransfer.methods import declarations
from mitransfer.methods.catalogue import Entry, catalogue


def methods(stages: bool) -> None:
    """Print the catalogue, or the `stages` with their defaults, in aligned columns."""
    heading = ("Name", "Paper", "Needs", "Online", "Recipe")
    rows = _stage_rows() if stages else [heading, *map(_method_row, catalogue().values())]
    print(*aligned(rows), sep="\n")


def _method_row(entry: Entry) -> tuple[str, ...]:
    recipe = entry.recipe
    notes = (
        entry.same_as and f"= {entry.same_as}",
        entry.reconstruction and "reconstruction",
        entry.note,
    )
    return (
        entry.name,
        entry.paper or "-",
        ", ".join(recipe.requirements) or "-",
        "no" if recipe.offline_stages else "yes",
        str(recipe) + "".join(f" ({note})" for note in notes if note),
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
