"""The graph of the rules, read from their text without starting Snakemake."""

import re

from mitransfer.workflow.jobs.experiment import FURTHER_TABLES
from mitransfer.workflow.layout import WORKFLOW
from mitransfer.workflow.plan import all_rules


def edges_in_the_rules():
    """Pairs of a rule and one that needs its output."""
    all_rules()  # This fills in FURTHER_TABLES.
    text = "".join(path.read_text() for path in sorted((WORKFLOW / "rules").glob("*.smk")))
    edges = set()
    for rule, body in re.findall(r"(?ms)^rule (\w+):(.*?)^    output:", text):
        producers = re.findall(r'made_by\("(\w+)"\)', body)
        producers += FURTHER_TABLES if "further_tables()" in body else []
        edges |= {(producer, rule) for producer in producers}
    return edges


def without_shortcuts(edges):
    def reached(rule):
        return {end for a, b in edges if a == rule for end in (b, *reached(b))}

    return {(a, b) for a, b in edges if not any(b in reached(c) for d, c in edges if d == a)}


def rule_graph():
    """The block of Markdown that docs/concepts/workflow.md shows."""
    names = [rule.name for rule in all_rules()]
    edges = sorted(without_shortcuts(edges_in_the_rules()), key=lambda e: [*map(names.index, e)])
    return "\n".join(["```mermaid", "flowchart TD", *(f"    {a} --> {b}" for a, b in edges), "```"])
