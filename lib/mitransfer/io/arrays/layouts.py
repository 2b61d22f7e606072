"""Telling which layout the variables of a file have."""

from collections.abc import Callable
from dataclasses import replace

from mitransfer.io.arrays.biosig import read_biosig
from mitransfer.io.arrays.gtec import read_gtec_struct, read_with_trigger
from mitransfer.io.arrays.plain import UnknownVariablesError, read_plain
from mitransfer.io.arrays.runs import read_runs
from mitransfer.io.arrays.split import read_classes, read_train_and_test
from mitransfer.io.arrays.toolboxes import read_eeglab, read_fieldtrip
from mitransfer.io.arrays.variables import Variables
from mitransfer.io.recording import Reading, Recording

Layout = tuple[Callable[[Variables, Reading], Recording | None], set[str]]

# Each gives None for a file of another layout. Beside it, the roles that a study may name: one
# that names any other has chosen its arrays itself.
_LAYOUTS: tuple[Layout, ...] = (
    (read_biosig, {"signal"}),
    (read_fieldtrip, {"labels"}),
    (read_runs, set()),
    (read_eeglab, set()),
    (read_gtec_struct, set()),
)
_WITHOUT_USUAL_NAMES: tuple[Layout, ...] = (
    (read_train_and_test, set()),
    (read_classes, set()),
    (read_with_trigger, {"epochs"}),
)


def read_variables(variables: Variables, reading: Reading) -> Recording:
    """The recording in the first known layout that fits the variables, or else as plain arrays."""
    given = reading.variables
    if reading.unlabelled and variables.field("", given.get("labels", "")) is None:
        # The name is that of a variable in the file of labels.
        given = {role: name for role, name in given.items() if role != "labels"}
        reading = replace(reading, variables=given)
    named = given.keys() - {"sfreq", "ch_names"}
    for read, roles in _LAYOUTS:
        if named <= roles and (recording := read(variables, reading)):
            return recording
    try:
        return read_plain(variables, reading)
    except UnknownVariablesError:
        for read, roles in _WITHOUT_USUAL_NAMES:
            if named <= roles and (recording := read(variables, reading)):
                return recording
        raise
