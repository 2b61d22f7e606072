"""Installed libraries count by their release, so their code need not be read."""

from functools import cache
from importlib import metadata
from pathlib import Path

from mitransfer.workflow.layout import digest

_DISTRIBUTIONS = {"sklearn": "scikit-learn", "yaml": "pyyaml"}


@cache
def version_of(library: str) -> str:
    """For a library that mitransfer itself imports."""
    try:
        return metadata.version(_DISTRIBUTIONS.get(library, library))
    except metadata.PackageNotFoundError:
        return ""


def release_of(file: Path, root: Path) -> tuple[str, bool]:
    """The release that put `file` in `root`, if any, and whether that says all about its code.

    It does not for a package built from a user's folder, which may import others of theirs.
    """
    relative = file.relative_to(root)
    top = relative.parts[0].partition(".")[0]
    named = list(metadata.distributions(name=_DISTRIBUTIONS.get(top, top), path=[str(root)]))
    for distribution in (*named, *metadata.distributions(path=[str(root)])):
        record = distribution.read_text("RECORD")
        if record is None:
            # System packages may come without one, but so does the metadata of a checkout.
            tops = (distribution.read_text("top_level.txt") or "").split()
            if distribution in named or top in tops:
                managed = root.name in ("site-packages", "dist-packages")
                return distribution.version, managed
        elif f"\n{relative.as_posix()}," in f"\n{record}":
            local = distribution.read_text("direct_url.json") is not None
            compiled = ".so," in record
            # A published binary differs from machine to machine, and is the same release.
            files = [] if compiled and not local else _hashed_files(record)
            return f"{distribution.version} {digest(files)}", compiled or not local
    return "", False


def _hashed_files(record: str) -> list[str]:
    """Without scripts, bytecode and metadata, which depend on where it was installed."""
    lines = (line for line in record.splitlines() if "=" in line and not line.startswith(".."))
    return sorted(line for line in lines if ".dist-info/" not in line and ".pyc," not in line)
