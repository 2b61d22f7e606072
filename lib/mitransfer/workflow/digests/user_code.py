"""All that a user's stage can import or read, found without running any of it."""

import importlib.machinery
import importlib.util
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from mitransfer.workflow.digests.distributions import release_of
from mitransfer.workflow.digests.python_files import read_mentions, read_source
from mitransfer.workflow.layout import PACKAGE

_ENDINGS = (*importlib.machinery.EXTENSION_SUFFIXES, ".py", ".pyc")
_TABLES = (".csv", ".tsv", ".txt")
_DATA = (
    *(".json", ".yaml", ".yml", ".toml", ".ini", ".cfg", ".npy", ".npz", ".mat", ".h5"),
    *(".pkl", ".pickle", ".joblib", ".pt", ".pth", ".onnx", ".safetensors", *_TABLES),
)

# Where a name may lead: a package's folder, and its code. A namespace package has no code.
_Candidate = tuple[Path | None, Path | None]


@dataclass
class UserCode:
    """Files are listed under names that do not depend on where the project is."""

    roots: list[Path] = field(default_factory=list)  # searched besides Python's path
    modules: set[tuple[str, Path]] = field(default_factory=set)
    data: set[tuple[str, Path]] = field(default_factory=set)
    releases: set[tuple[str, str]] = field(default_factory=set)
    ours: set[str] = field(default_factory=set)  # the modules of mitransfer that it imports
    writes: bool = False
    _followed: set[tuple[str, int]] = field(default_factory=set)
    _released: dict[Path, bool] = field(default_factory=dict)

    @classmethod
    def of(cls, name: str, file: Path | None) -> "UserCode":
        """For the stage `file.py:name` or `package.name`."""
        code = cls()
        if file:
            code.roots.append(file.absolute().parent)
            code._add_module(file.stem, file.absolute())
        else:
            code._follow(name.partition(":")[0])
        return code

    def data_named_by(self, texts: Iterable[str]) -> set[tuple[str, Path]]:
        """The files among a stage's parameters. A stage that writes may be told where to log."""
        kept = [text for text in texts if not (self.writes and text.lower().endswith(_TABLES))]
        return set(_data_files(kept, [Path(), *self.roots]))

    def _follow(self, name: str) -> None:
        top = name.partition(".")[0]
        if top == PACKAGE.name:
            self.ours.add(name)
        elif top not in sys.stdlib_module_names and (name, len(self.roots)) not in self._followed:
            self._followed.add((name, len(self.roots)))
            self._enter(top, name.split(".")[1:], [*_found(top), *_candidates(top, self.roots)])

    def _descend(self, package: str, parts: list[str], folders: list[Path]) -> None:
        """Importing a.b.c runs a and a.b too."""
        first, *rest = parts
        everything = (path.stem for folder in folders for path in folder.glob("[!.]*"))
        for part in sorted(set(everything)) if first == "*" else [first]:
            self._enter(f"{package}.{part}".lstrip("."), rest, _candidates(part, folders))

    def _enter(self, name: str, rest: list[str], candidates: list[_Candidate]) -> None:
        inner = []
        for folder, file in dict.fromkeys(candidates):
            if file and self._is_released(name, file):
                continue
            if file:
                self._add_module(name, file)
            if folder:
                inner.append(folder)
        if rest and inner:
            self._descend(name, rest, inner)

    def _is_released(self, name: str, file: Path) -> bool:
        if (name, file) in self.modules:
            return False
        if file not in self._released:
            depth = name.count(".") + (1 if _is_package(file) else 0)
            root = file.parents[min(depth, len(file.parents) - 1)]
            release, self._released[file] = release_of(file, root)
            if release:
                self.releases.add((name.partition(".")[0], release))
        return self._released[file]

    def _add_module(self, name: str, file: Path) -> None:
        if (name, file) in self.modules:
            return
        self.modules.add((name, file))
        try:
            content = file.read_bytes()
            imports, mentions = read_source(content).imports, read_mentions(content)
        except (OSError, SyntaxError, ValueError):
            return  # Compiled, or broken and perhaps never imported. Its bytes count.
        self.writes |= mentions.writes
        bases = [file.parent, file.parent.parent, Path.cwd()]
        folders = [*bases, *_named(mentions.texts, bases, os.path.isdir)]
        if mentions.extends_path:
            self.roots += [folder for folder in folders if folder not in self.roots]
        self.data.update(_data_files(mentions.texts, folders))
        for _, script in _data_files(mentions.texts, folders, (".py",)):
            self._add_module(script.stem, script.resolve())
        if _is_package(file):
            self.data.update((f"{name}/{p}", file.parent / p) for p in _package_data(file.parent))
        for imported in imports:
            if imported.startswith("."):
                self._follow_relative(imported, name, file)
            else:
                self._follow(imported)

    def _follow_relative(self, imported: str, importer: str, file: Path) -> None:
        rest = imported.lstrip(".")
        up = len(imported) - len(rest) - 1
        parts = importer.split(".")
        depth = len(parts) - up - (0 if _is_package(file) else 1)
        if depth > 0:
            self._follow(".".join([*parts[:depth], rest]).rstrip("."))
        elif rest and up < len(file.parents):
            self._descend("", rest.split("."), [file.parents[up]])


def _found(top: str) -> list[_Candidate]:
    """Where Python finds a top-level name, by its path or by the hook of an editable install."""
    try:
        spec = importlib.util.find_spec(top)
    except (ImportError, ValueError):
        return []
    if spec is None:
        return []
    file = Path(spec.origin).absolute() if spec.has_location and spec.origin else None
    if folders := spec.submodule_search_locations:
        return [(Path(folder).absolute(), file) for folder in folders]
    return [(None, file)]


def _candidates(part: str, folders: list[Path]) -> list[_Candidate]:
    bases = (folder / part for folder in folders)
    return [(base if base.is_dir() else None, _module_file(base)) for base in bases]


def _is_package(file: Path) -> bool:
    return file.name.startswith("__init__.")


def _module_file(base: Path) -> Path | None:
    stems = (base / "__init__", base)
    files = (Path(f"{stem}{ending}") for stem in stems for ending in _ENDINGS)
    return next((file for file in files if os.path.isfile(file)), None)  # noqa: PTH113


def _named(texts: Iterable[str], bases: list[Path], exists: Callable[[Path], bool]) -> list[Path]:
    # Unlike Path's methods, those of os.path take any text: too long, or with a null byte.
    plain = sorted(os.path.expanduser(t) for t in texts if t.strip("/"))  # noqa: PTH111
    return [base / text for text in plain for base in bases if exists(base / text)]


def _data_files(
    texts: Iterable[str], folders: list[Path], endings: tuple[str, ...] = _DATA
) -> Iterator[tuple[str, Path]]:
    names = [text for text in texts if text.lower().endswith(endings)]
    return ((path.name, path.absolute()) for path in _named(names, folders, os.path.isfile))


def _package_data(package: Path) -> Iterator[Path]:
    """Its data files. A package that holds the working folder holds studies and results too."""
    if Path.cwd().is_relative_to(package):
        return
    for folder, inner, files in os.walk(package):
        if "_cache" in inner:
            inner.clear()
            continue
        inner[:] = [name for name in inner if not name.startswith((".", "__"))]
        # Tables are as often a stage's logs as its data, so they count only where code names them.
        for name in files:
            if name.lower().endswith(_DATA) and not name.lower().endswith(_TABLES):
                yield Path(folder, name).relative_to(package)
