"""`mitransfer init`: a commented study for a folder of recordings, or the simulated one."""

import shlex
from pathlib import Path

from mitransfer.errors import InputError
from mitransfer.workflow.layout import WORKFLOW


def init(folder: Path | None, output: Path) -> None:
    """Write a study for `folder`, or else the simulated example. It never overwrites a file."""
    if output.exists():
        raise InputError(f"{output} is already there. Move it, or name another with --output.")
    if folder is None:
        text, has_checks = (WORKFLOW / "config.yaml").read_text(encoding="utf-8"), False
    else:
        from mitransfer.cli.init.drafting import draft_study
        from mitransfer.cli.init.study_text import study_text, summary

        draft = draft_study(folder)
        text, has_checks = study_text(draft), bool(draft.checks)
        print(summary(draft), end="\n\n")
    output.write_text(text, encoding="utf-8")
    advice = "Check the lines marked CHECK, then run it:" if has_checks else "Run it:"
    print(f"Wrote {output}. {advice}\n  mitransfer run {shlex.quote(str(output))} --cores 2")
