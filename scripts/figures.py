"""Statistics, figures and tables of one experiment."""

from pathlib import Path
from typing import Any

from mitransfer.report.data.results import Results
from mitransfer.report.section import build_section
from mitransfer.storage import write_json


def main(
    section: Path,
    figures: Path,
    tables: Path,
    scores: str,
    checks: str,
    views: list[dict[str, Any]],
    about: dict[str, Any],
) -> None:
    for folder in (figures, tables):
        folder.mkdir(exist_ok=True)
    results = Results(Path(scores), Path(checks), views, about)
    write_json(section, build_section(results, figures, tables))
