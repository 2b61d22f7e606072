"""The page, and the summary that ends a run."""

from pathlib import Path
from typing import Any

from mitransfer.report.page import render
from mitransfer.report.text.answer import summary
from mitransfer.storage import read_json, write_text


def main(
    page: Path,
    text: Path,
    overview: Path,
    figures: list[str],
    study: dict[str, Any],
    papers: dict[str, str],
) -> None:
    overview.mkdir(exist_ok=True)
    sections = {Path(path).with_name("figures"): read_json(Path(path)) for path in figures}
    write_text(page, render(sections, overview, study, papers))
    write_text(text, summary(list(sections.values()), page, study["title"]))
