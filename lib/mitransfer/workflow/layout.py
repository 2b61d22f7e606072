"""Where things are: the workflow's files, its outputs, and users' names as file names."""

import hashlib
import json
import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path, PurePosixPath
from typing import Any

PACKAGE = Path(__file__).parents[1]
# A wheel carries the workflow inside the package; a checkout has it at the top.
# Snakemake puts that folder on the import path, so it holds none of our modules.
_PACKAGED = PACKAGE / "workflow" / "files"
WORKFLOW = _PACKAGED if _PACKAGED.is_dir() else PACKAGE.parents[1]

# The main output of each rule under the results folder. The rules spell these patterns out again,
# for their readers, and `rules/every_rule.smk` refuses to start if the two differ.
OUTPUTS = {
    "download": "_cache/downloads/{dataset}/{subject}-{digest}.json",
    "simulate": "_cache/simulated/{subject}-{session}-{digest}_raw.fif",
    "epochs": "_cache/epochs/{subject}-{digest}.npz",
    "covariances": "_cache/covariances/{subject}-{digest}.npz",
    "check": "_cache/checks/check-{digest}.json",
    "common_channels": "_cache/common_channels/channels-{digest}.json",
    "contribution": "_cache/contributions/{stages}/{subject}-{digest}.npz",
    "total": "_cache/totals/{stages}-{digest}.npz",
    "predict": "_cache/predictions/{method}/{target}-{digest}.npz",
    "score": "{experiment}/scores.csv",
    "own_curve": "_cache/own_curves/{target}-{digest}.json",
    "labels_saved": "{experiment}/labels_saved.csv",
    "control_features": "_cache/control_features/{subject}-{digest}.npz",
    "confounds": "{experiment}/confounds.csv",
    "view": "_cache/views/{method}/{target}-{digest}.npz",
    "embed": "_cache/embeddings/{method}/{target}-{digest}.npz",
    "figures": "{experiment}/section.json",
    "report": "report.html",
}
CACHED = [rule for rule, output in OUTPUTS.items() if output.startswith("_cache/")]
# Beside the main output, in the order of the script's arguments.
SIDE_OUTPUTS = {
    "score": [
        "predictions.csv.gz",
        "choices.csv.gz",
        "controls.csv",
        "timings.csv",
        "recordings.csv",
    ],
    "labels_saved": ["labels_saved.json"],
    "confounds": ["confounds.json"],
    "figures": ["figures", "tables"],
    "report": ["summary.txt", "_overview"],
}

_UNSAFE = re.compile(r'[\x00-\x1f\x7f/\\:*?"<>|{}%$`\']|^[._ -]|[. ]$')


@cache
def output_patterns(rule: str) -> list[str]:
    """All outputs of a rule under the results folder, the main one first."""
    main = PurePosixPath(OUTPUTS[rule])
    return [str(main), *(str(main.with_name(name)) for name in SIDE_OUTPUTS.get(rule, ()))]


def log_pattern(rule: str) -> str:
    """Where a rule's logs go under the results folder."""
    key = key_pattern(rule)
    return f"_logs/{rule}/{key}.log" if key else f"_logs/{rule}.log"


@cache
def key_pattern(rule: str) -> str:
    """The part of the main output that tells a rule's jobs apart, as in `{subject}-{digest}`."""
    if rule in CACHED:
        name = OUTPUTS[rule].split("/", 2)[2]
        return name[: name.rindex("}") + 1]
    return OUTPUTS[rule].rpartition("/")[0]


def as_wildcards(names: Mapping[str, str]) -> dict[str, str]:
    """Users' names as they are spelt in paths."""
    return {
        wildcard: folder_name(name) if wildcard == "experiment" else slug(name)
        for wildcard, name in names.items()
    }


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
