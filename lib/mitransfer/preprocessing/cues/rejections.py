"""Trials that a file's markers reject, by the codes of GDF, in whatever format they are stored."""

import re

import numpy as np

from mitransfer.arrays import Array
from mitransfer.io.recording import Cues, FileRejection, Recording
from mitransfer.names import bare_marker_key

_TRIAL_START = r"768|0x0?300|ovtk_gdf_start_of_trial|startoftrial.*"
_CUE = r"769|77\d|78[03]|0x0?30[1-9acf]|ovtk_gdf_(left|right|foot|tongue|up|down)"
_REJECTION = r"rejectionofwholetrial|rejected[_-]?trial|trial[_-]?rejected|0x0?3ff"
_ARTEFACT = r"ovtk_gdf_artifact.*|art[ei]fact:.*"
# These numbers mean other things on a trigger line, so they count only beside GDF's other codes.
_REJECTION_CODE, _ARTEFACT_CODES = "1023", r"25[7-9]|26[0-5]"
_LONGEST_LEAD_SECONDS = 3.5  # from the start of a trial to its cue


def marked_trials(recording: Recording, cues: Cues, window: list[float]) -> dict[int, str]:
    """The sample of each of `cues` that is rejected or has an artefact in `window`, and why."""
    assert recording.sfreq
    starts, gdf_cues = _onsets(recording, _TRIAL_START), _onsets(recording, _CUE)
    coded = len(starts) or len(gdf_cues)
    marked: dict[int, str] = {}
    artefacts = _onsets(recording, f"{_ARTEFACT}|{_ARTEFACT_CODES}" if coded else _ARTEFACT)
    for flag in np.setdiff1d(artefacts, cues.onsets):
        after = (flag - cues.onsets) / recording.sfreq
        for cue in cues.onsets[(window[0] <= after) & (after < window[1])].tolist():
            marked[cue] = FileRejection("marked as an artefact in the file")
    flags = _onsets(recording, f"{_REJECTION}|{_REJECTION_CODE}" if coded else _REJECTION)
    # The trials of classes that the study leaves out have their flags too.
    every_cue = np.union1d(gdf_cues, cues.onsets)
    for flag in flags:
        start, stop = _trial_of(flag, starts, every_cue, recording.sfreq)
        for cue in cues.onsets[(start <= cues.onsets) & (cues.onsets < stop)].tolist():
            marked[cue] = FileRejection.by("code 1023")
    return marked


def _trial_of(flag: int, starts: Array, cues: Array, sfreq: float) -> tuple[float, float]:
    """The samples between which the cue of the flag's trial lies."""
    if len(starts):
        # A flag that is meant for the start of a trial may be written just before it.
        edges = np.r_[-np.inf, starts - 0.1 * sfreq, np.inf]
        trial = np.searchsorted(edges, flag, side="right")
        return edges[trial - 1], edges[trial]
    ahead = cues[(cues >= flag - 1) & (cues <= flag + _LONGEST_LEAD_SECONDS * sfreq)]
    cue = ahead[0] if len(ahead) else cues[np.argmin(np.abs(cues - flag))]
    return cue - 1, cue + 2


def _onsets(recording: Recording, pattern: str) -> Array:
    found = [np.zeros(0, dtype=int)]
    for cues in recording.cues.values():
        fitting = [m for m in set(cues.markers) if re.fullmatch(pattern, bare_marker_key(m))]
        if fitting:
            found.append(cues.onsets[np.isin(cues.markers, fitting)])
    return np.unique(np.concatenate(found))
