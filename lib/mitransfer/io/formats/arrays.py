"""Covariances, ready-cut trials and continuous signals in NumPy and MATLAB files."""

from dataclasses import replace
from pathlib import Path

from mitransfer.errors import InputError
from mitransfer.io.arrays.inference import keys_for
from mitransfer.io.arrays.layouts import read_variables
from mitransfer.io.arrays.plain import UnknownVariablesError
from mitransfer.io.arrays.variables import Variables
from mitransfer.io.recording import Reading, Recording


def read_arrays(path: Path, reading: Reading, header: Path | None = None) -> Recording:
    """A recording from a file of MATLAB or NumPy. The variables of `header` count as the file's."""
    variables = Variables(path, header) if header else Variables(path)
    is_npy = path.suffix.lower() == ".npy"
    if is_npy:
        # Its one array is meant, whatever the study calls it.
        roles = {"epochs", "signal", "covariances"} & reading.variables.keys()
        reading = replace(reading, variables=reading.variables | dict.fromkeys(roles, "data"))
    try:
        return read_variables(variables, reading)
    except UnknownVariablesError as error:
        if is_npy and not header:
            remedy = "Name their file in `labels`, or put `{class}` in `files`."
        else:
            remedy = _remedy(variables)
        raise InputError(f"{error} {remedy} It holds: {variables}.") from None


def _remedy(variables: Variables) -> str:
    keys = keys_for(variables)
    if "variables" not in keys:
        return "Set `variables: {epochs: ..., labels: ...}`, or `signal` for a continuous one."
    names = ", ".join(f"{role}: {name}" for role, name in keys["variables"].items())
    axes = f" and `axes: [{', '.join(keys['axes'])}]`" if "axes" in keys else ""
    return f"Going by the shapes, set `variables: {{{names}}}`{axes}."
