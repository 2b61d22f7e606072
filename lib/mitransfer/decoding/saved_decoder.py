"""A decoder and its file.

Methods adapt to each new person, so a decoder keeps the training covariances and not weights.
"""

import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mitransfer.arrays import Array
from mitransfer.errors import InputError, listing
from mitransfer.methods.networks import check_installed
from mitransfer.methods.recipes import Recipe
from mitransfer.methods.user_stage import is_user_stage
from mitransfer.stages.task import Source
from mitransfer.storage import read_arrays, write_arrays

_ARRAYS = ("covariances", "labels", "rest", "signal")


@dataclass(frozen=True)
class Decoder:
    """A method, its sources, and how to prepare a new recording as they were prepared."""

    method: str
    recipe: list[dict[str, Any]]  # as a study writes it, with every parameter
    classes: list[str]
    channels: list[str]
    events: dict[str, list[str]]
    reading: dict[str, Any]
    epoching: dict[str, Any]
    covariance: str
    online: bool
    seed: int
    data: str  # what it was trained on
    checksums: list[str]
    sources: tuple[Source, ...]

    def trusted_recipe(self, path: Path, trust: bool, remedy: str) -> Recipe:
        """The recipe of the decoder at `path`. It needs `trust` if it names a user's code."""
        foreign = [
            name for item in self.recipe for name in _stage_names(item) if is_user_stage(name)
        ]
        if foreign and not trust:
            raise InputError(
                f"{path} runs the Python code {listing(foreign)}. To allow it, {remedy}."
            )
        recipe = Recipe.parse(self.recipe, path.parent)
        check_installed(recipe, f"{path} holds {self.method}, which")
        return recipe

    def write(self, path: Path) -> None:
        """Save as an `.npz` without a pickle. Source i's arrays are named `i.covariances`, etc."""
        arrays: dict[str, Array] = {}
        for index, source in enumerate(self.sources):
            of_source = {name: getattr(source, name) for name in _ARRAYS} | dict(source.references)
            for name, array in of_source.items():
                if array is not None:
                    arrays[f"{index}.{name}"] = array
        sources = [{"subject": source.subject, "sfreq": source.sfreq} for source in self.sources]
        write_arrays(path, {"kind": "decoder", **vars(self), "sources": sources}, arrays)

    @classmethod
    def read(cls, path: Path) -> "Decoder":
        """Open what `write` saved. No code that its recipe names is run."""
        try:
            meta, arrays = read_arrays(path)
            if meta.pop("kind") != "decoder":
                raise KeyError("kind")
            del meta["format"]
            sources = tuple(
                _source(about, f"{index}.", arrays, meta["channels"])
                for index, about in enumerate(meta.pop("sources"))
            )
            return cls(**meta, sources=sources)
        except InputError:
            raise
        except (KeyError, TypeError, ValueError, EOFError, zipfile.BadZipFile):
            raise InputError(
                f"{path} is not a decoder, or it is damaged. `mitransfer fit` makes one."
            ) from None


def _stage_names(item: Any) -> list[str]:
    """A recipe may name a stage without parameters, though `fit` never writes one so."""
    return [str(name) for name in (item if isinstance(item, dict) else [item])]


def _source(
    about: dict[str, Any], prefix: str, arrays: dict[str, Array], channels: list[str]
) -> Source:
    of_source = {
        key.removeprefix(prefix): array for key, array in arrays.items() if key.startswith(prefix)
    }
    fields: dict[str, Any] = {name: of_source[name] for name in _ARRAYS if name in of_source}
    references = {name: array for name, array in of_source.items() if name not in _ARRAYS}
    return Source(**about, **fields, channels=tuple(channels), references=references)
