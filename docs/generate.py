"""Writes the manual's tables of study keys, methods and stages, and its rule graph, from the code.

A page marks the place of each with `<!-- generated: WHAT -->` and `<!-- end generated -->`. The
result is committed, so that the pages are complete without the site.
"""

import argparse
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

import yaml
from pydantic.fields import FieldInfo
from pydantic_core import to_jsonable_python

from mitransfer.methods.catalogue import Entry, catalogue, papers
from mitransfer.methods.declarations import Parameter, Stage, stages
from mitransfer.study import schema
from mitransfer.workflow.jobs.experiment import FURTHER_TABLES
from mitransfer.workflow.layout import WORKFLOW
from mitransfer.workflow.plan import all_rules

DOCS = Path(__file__).parent
_BLOCK = re.compile(r"(?s)(<!-- generated: (.*?) -->\n).*?(<!-- end generated -->)")
_GROUPS = {
    "channels": "Channel selection",
    "align": "Alignment",
    "select": "Selection of sources and trials",
    "features": "Feature extraction",
    "adapt": "Domain adaptation",
    "classify": "Classifiers",
    "ensemble": "Ensembles",
    "deep": "Neural networks",
}
_INPUTS = {
    "covariances": "covariance matrices",
    "features": "feature vectors",
    "signal": "the signal",
    "bands": "the covariance matrices of a filter bank",
    "any": "whatever the earlier stages give",
}


def _table(heading: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [heading, ["---"] * len(heading), *rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def _as_yaml(value: Any) -> str:
    listed = yaml.safe_dump([to_jsonable_python(value)], default_flow_style=True, width=1000)
    return f"`{listed.strip()[1:-1]}`"


def key_table(section: str) -> str:
    """The keys of one class of the schema."""
    model: type[schema.Section] = getattr(schema, section)
    fields, descriptions = model.model_fields, model.descriptions()
    rows = (
        (f"`{name}`", _default(fields[name]), key.step.value, descriptions[name])
        for name, key in model.declared().items()
    )
    return _table(("Key", "Default", "Step", "Meaning"), rows)


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    is_unset = field.default in (None, "", [], {}) or isinstance(field.default, schema.Section)
    return "" if is_unset else _as_yaml(field.default)


def method_tables() -> str:
    """The catalogue, with a section for each paper."""
    parts = []
    for paper in dict.fromkeys([None, *(entry.paper for entry in catalogue().values())]):
        entries = [entry for entry in catalogue().values() if entry.paper == paper]
        if paper:
            author, year = re.findall(r"\D+|\d+", paper)
            parts += [f"## {author.capitalize()} {year}", papers()[paper]]
        else:
            parts.append("## Default and within-subject methods")
        heading = ("Method", "Description", "Needs", "Online", "Recipe")
        parts.append(_table(heading, map(_method_row, entries)))
    return "\n\n".join(parts)


def _method_row(entry: Entry) -> tuple[str, ...]:
    description = entry.summary
    if entry.reconstruction:
        description += " It is a reconstruction."
    online = "no" if entry.recipe.offline_stages else "yes"
    needs = ", ".join(entry.recipe.requirements)
    return f"`{entry.name}`", description, needs, online, f"`{entry.recipe}`"


def stage_sections() -> str:
    """Every stage with its parameters, by group."""
    parts = []
    for group, members in groupby(stages().values(), lambda stage: stage.group):
        parts.append(f"## {_GROUPS[group]}")
        parts += [part for stage in members for part in _stage_parts(stage)]
    return "\n\n".join(parts)


def _stage_parts(stage: Stage) -> Iterator[str]:
    yield f"### `{stage.name}`"
    sentences = [stage.summary, f"It works on {_INPUTS[stage.takes]}."]
    if "reads_signal" in stage.traits:
        sentences.append("It also needs the signal.")
    if stage.kind != "transform":
        ends = stage.kind == "classifier"
        sentences.append("It ends a recipe." if ends else "It runs the later stages itself.")
    if stage.labels == "needs" or stage.search == "sources":
        sentences.append("It needs calibration trials.")
    if not stage.online:
        sentences.append("It cannot run online.")
    yield " ".join(sentences)
    if stage.params:
        rows = (
            (f"`{name}`", _as_yaml(each.default), _allowed(each), each.description)
            for name, each in stage.params.items()
        )
        yield _table(("Parameter", "Default", "Values", "Meaning"), rows)


def _allowed(parameter: Parameter) -> str:
    return ", ".join(f"`{choice}`" for choice in parameter.choices) or parameter.allowed


def rule_edges() -> set[tuple[str, str]]:
    """Pairs of a rule and one that needs its output, read without starting Snakemake."""
    all_rules()  # This fills in FURTHER_TABLES.
    text = "".join(path.read_text() for path in sorted((WORKFLOW / "rules").glob("*.smk")))
    edges = set()
    for rule, body in re.findall(r"(?ms)^rule (\w+):(.*?)^    output:", text):
        producers = re.findall(r'made_by\("(\w+)"\)', body)
        producers += FURTHER_TABLES if "further_tables()" in body else []
        edges |= {(producer, rule) for producer in producers}
    return edges


def without_shortcuts(edges: set[tuple[str, str]]) -> set[tuple[str, str]]:
    """The edges that no longer path implies."""

    def reached(rule: str) -> set[str]:
        return {end for a, b in edges if a == rule for end in (b, *reached(b))}

    return {(a, b) for a, b in edges if not any(b in reached(c) for d, c in edges if d == a)}


def rule_graph() -> str:
    """A Mermaid diagram of the rules."""
    names = [rule.name for rule in all_rules()]
    direct = sorted(without_shortcuts(rule_edges()), key=lambda edge: [*map(names.index, edge)])
    return "\n".join(
        ["```mermaid", "flowchart TD", *(f"    {a} --> {b}" for a, b in direct), "```"]
    )


_WRITERS: dict[str, Callable[..., str]] = {
    "keys": key_table,
    "methods": method_tables,
    "stages": stage_sections,
    "rule-graph": rule_graph,
}


def generated(page: str) -> str:
    """The text of a page with its marked blocks written anew."""

    def block(match: re.Match[str]) -> str:
        what, *arguments = match[2].split()
        return f"{match[1]}\n{_WRITERS[what](*arguments)}\n\n{match[3]}"

    return _BLOCK.sub(block, page)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="fail if a page is out of date")
    only_check = parser.parse_args().check
    for path in DOCS.rglob("*.md"):
        text = path.read_text(encoding="utf-8")
        if (current := generated(text)) != text:
            if only_check:
                sys.exit(f"{path} is out of date. Run `make docs`, and commit what it writes.")
            path.write_text(current, encoding="utf-8")
            print(f"Wrote {path}.")


if __name__ == "__main__":
    main()
