"""What a run says about files that it did not make itself."""

from pathlib import Path

from mitransfer.disk import write_text
from mitransfer.workflow.freshness import outdated
from mitransfer.workflow.graph import Graph

MARKER = "OUT_OF_DATE.txt"


def outdated_warning(graph: Graph) -> str | None:
    """One line on the tables and reports that the study as it stands would not give."""
    stale = (next(p for p in map(Path, job.outputs) if p.exists()) for job in outdated(graph))
    names = [str(path.relative_to(graph.results)) for path in stale]
    if not names:
        return None
    # The report comes last, and is what people look at.
    return (
        f"'{graph.results}' has files that are out of date, such as "
        f"{' and '.join(dict.fromkeys([names[0], names[-1]]))}. A full run renews them."
    )


def mark_outdated(graph: Graph) -> None:
    """Old results stay until new ones replace them, so the folder itself says which are old."""
    marker = Path(graph.results, MARKER)
    paths = [Path(path) for job in outdated(graph) for path in job.outputs]
    if not paths:
        marker.unlink(missing_ok=True)
        return
    lines = [f"  {path.relative_to(graph.results)}" for path in paths if path.exists()]
    head = f"These files in '{graph.results}' are out of date. A full run of the study renews them:"
    write_text(marker, "\n".join([head, *lines, ""]))
