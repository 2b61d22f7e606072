"""What `init` prints of a draft: who is who, what is left out, and every CHECK."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from mitransfer.cli.init.draft import Draft
from mitransfer.cli.init.source_datasets import offer_for
from mitransfer.cli.init.yaml_lines import one_line
from mitransfer.errors import listing


def summary(draft: Draft) -> str:
    """Paragraphs for the terminal. Those with nothing to say are left out."""
    sections = (
        people_table(draft),
        left_out_lines(draft),
        (text for key, text in draft.notes if key == "channels"),
        _offer_lines(draft),
        (f"CHECK {key}: {one_line(doubt)}" for key, doubt in draft.checks),
    )
    paragraphs = ["\n".join(lines) for lines in sections]
    return "\n\n".join(paragraph for paragraph in paragraphs if paragraph)


def _offer_lines(draft: Draft) -> Iterator[str]:
    if offer := offer_for(draft):
        yield f"You can borrow {offer.facts}. The study's comments say how."


def people_table(draft: Draft) -> Iterator[str]:
    """A row for each session of each subject, with the cues of each class."""
    if not draft.people:
        return
    classes = draft.experiment["classes"]
    rows = [["subject", "session", "runs", "files", "trials", *classes]]
    for subject, files in draft.people.items():
        for session in dict.fromkeys(file["session"] for file in files):
            inside = [file for file in files if file["session"] == session]
            counts = sum((draft.trials[Path(file["path"])] for file in inside), Counter[str]())
            runs = listing(dict.fromkeys(file["run"] for file in inside), 4)
            numbers = (len(inside), counts.total(), *(counts[name] for name in classes))
            rows.append([subject, session, runs, *map(str, numbers)])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(map(str.ljust, row, widths)).rstrip()


def left_out_lines(draft: Draft) -> Iterator[str]:
    """A line for each reason to leave files out, and one for files of unknown formats."""
    by_reason: dict[str, list[str]] = {}
    for path, reason in draft.left_out.items():
        by_reason.setdefault(reason, []).append(draft.short(path))
    for reason, names in by_reason.items():
        yield one_line(
            f"Left out: {listing(names, 12)}{': each' if len(names) > 1 else ''} {reason}"
        )
    by_ending: dict[str, list[str]] = {}
    for path in draft.unknown:
        by_ending.setdefault(path.suffix.lower(), []).append(draft.short(path))
    if by_ending:
        groups = (listing(names, 6) for names in by_ending.values())
        yield one_line(f"Passed over as unknown: {'; '.join(groups)}")
