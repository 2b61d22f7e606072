"""Digests of the code that a job runs, found by following its imports.

Comments, docstrings and layout do not count; the versions of imported libraries do.
"""

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from mitransfer.disk import checksum, stamp
from mitransfer.methods.recipes import Use
from mitransfer.methods.user_stage import is_user_stage
from mitransfer.workflow.digests.checksums import UNREADABLE, Checksums
from mitransfer.workflow.digests.distributions import version_of
from mitransfer.workflow.digests.python_files import Source, read_source
from mitransfer.workflow.digests.user_code import UserCode
from mitransfer.workflow.layout import PACKAGE, digest

# Another Python, or another way of reading, may make something else of the same file.
_PARSER = sys.version.encode() + Path(__file__).with_name("python_files.py").read_bytes()


@dataclass(frozen=True)
class Seen:
    """A file as it was when the run was planned."""

    path: Path
    stamp: list[int] | None
    content: str

    def has_changed(self) -> bool:
        """Whether its content is another by now. A new date alone is no change."""
        return stamp(self.path) != self.stamp and _source(self.path).digest != self.content


@dataclass(frozen=True)
class Fingerprint:
    """The digest of some code, and the files that it was taken from."""

    digest: str
    files: list[Seen] = field(default_factory=list)
    user_modules: list[Path] = field(default_factory=list)


class Fingerprints:
    """Each file is read once, so all jobs of a plan agree on what it held."""

    def __init__(self, checksums: Checksums) -> None:
        self._checksums = checksums
        self.see, self.of_ours = cache(self._see), cache(self._of_ours)
        self._source_of, self._user_code = cache(self._remembered_source), cache(UserCode.of)

    def of_stages(self, uses: Iterable[Use]) -> Fingerprint:
        """Of the stages of a recipe, a user's included, with all that they import."""
        parts = []
        for use in uses:
            parts.append(self.of_ours(module_path(use.stage.function.partition(":")[0])))
            if is_user_stage(use.stage.name):
                parts.append(self._of_user(use))
        return _joined(parts)

    def _see(self, path: Path) -> Seen:
        before = stamp(path)
        if path.suffix == ".py":
            return Seen(path, before, self._source_of(path).digest)
        return Seen(path, before, self._checksums.of(path))

    def _remembered_source(self, path: Path) -> Source:
        """Parsing the library anew would take most of the time that planning does."""

        def read(content: bytes) -> Source:
            key, origin = f"source {path}", _PARSER + content
            return Source(*self._checksums.derived(key, origin, lambda: read_source(content)))

        return _source(path, read)

    def _of_ours(self, *roots: Path) -> Fingerprint:
        libraries: set[str] = set()
        found, waiting = {}, list(roots)
        while waiting:
            path = waiting.pop()
            if path not in found:
                found[path] = self.see(path)
                names = self._source_of(path).imports
                waiting += filter(None, map(module_path, names))
                for name in names:
                    # An import that is put together at run time stands for its whole package.
                    if name.endswith(".*") and (package := module_path(name.removesuffix(".*"))):
                        waiting += package.parent.rglob("*.py")
                libraries.update(name.partition(".")[0] for name in names)
        libraries -= {PACKAGE.name, "", *sys.stdlib_module_names}
        contents = sorted((path.name, seen.content) for path, seen in found.items())
        versions = {name: version_of(name) for name in libraries}
        return Fingerprint(digest([contents, versions]), list(found.values()))

    def _of_user(self, use: Use) -> Fingerprint:
        code = self._user_code(use.stage.name, use.stage.file)
        data = code.data | code.data_named_by(_texts(use.params))
        contents = sorted({(name, self.see(path).content) for name, path in code.modules | data})
        modules = [path for _, path in code.modules]
        # A stage that writes may be changing a data file itself, which must not fail its job.
        watched = modules if code.writes else [*modules, *(path for _, path in data)]
        theirs = Fingerprint(
            digest([contents, sorted(code.releases)]), list(map(self.see, watched)), modules
        )
        imported = [module_path(name) for name in sorted(code.ours)]
        return _joined([theirs, self.of_ours(*(path for path in imported if path))])


@cache
def module_path(name: str) -> Path | None:
    """The file of one of this package's modules."""
    top, *parts = name.split(".")
    if top != PACKAGE.name:
        return None
    base = PACKAGE.joinpath(*parts)
    return next((p for p in (base.with_suffix(".py"), base / "__init__.py") if p.is_file()), None)


def _joined(parts: list[Fingerprint]) -> Fingerprint:
    return Fingerprint(
        digest([part.digest for part in parts]),
        list({seen.path: seen for part in parts for seen in part.files}.values()),
        [path for part in parts for path in part.user_modules],
    )


def _source(path: Path, read: Callable[[bytes], Source] = read_source) -> Source:
    """Broken Python counts by its bytes, as other files do. Whatever imports it will complain."""
    try:
        if path.suffix == ".py":
            with suppress(SyntaxError, ValueError):
                return read(path.read_bytes())
        return Source(checksum(path), ())
    except OSError:
        return Source(UNREADABLE, ())


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, Mapping | list):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _texts(item)
