"""Where things are: the workflow's own files, and users' names as file names."""

import hashlib
import json
import re
from functools import cache
from pathlib import Path
from typing import Any

PACKAGE = Path(__file__).parents[1]
# A wheel carries the workflow inside the package; a checkout has it at the top.
# Snakemake puts that folder on the import path, so it holds none of our modules.
_PACKAGED = PACKAGE / "workflow" / "files"
WORKFLOW = _PACKAGED if _PACKAGED.is_dir() else PACKAGE.parents[1]

# In summary.txt, above the warnings. A run leaves these out, as it has printed them in full.
WARNINGS_HEADING = "Warnings"

_UNSAFE = re.compile(r'[\x00-\x1f\x7f/\\:*?"<>|{}%$`\']|^[._ -]|[. ]$')


def digest(content: Any) -> str:
    """Sixteen hex digits that stand for anything that JSON can hold."""
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:16]


def folder_name(name: str) -> str:
    """An experiment's folder: its name, with what a file system would misread written as %XX."""
    folder = _UNSAFE.sub(lambda match: f"%{ord(match[0]):02X}", name)
    reserved = folder.casefold() in ("report.html", "summary.txt", "readme.md", "out_of_date.txt")
    if reserved or len(folder.encode()) > 200:
        return f"{slug(name)}-{digest([name])[:10]}"
    return folder


def slug(name: str) -> str:
    """A name in letters and digits, for people to read. The digest after it tells files apart."""
    return re.sub(r"[^A-Za-z0-9]+", "-", name).strip("-")[:40] or "x"


@cache
def script_path(rule: str) -> Path:
    """The script whose `main` does a rule's jobs."""
    return WORKFLOW / "scripts" / f"{rule}.py"
