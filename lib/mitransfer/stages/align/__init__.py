"""Stages that recentre, stretch or rotate each session. They may import `classify`."""

import importlib


def __getattr__(name: str) -> object:
    """A released pickle names the stage `align` as an attribute of this path."""
    if name == "align":
        return importlib.import_module(f"{__name__}.recentre").align
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
