"""`mitransfer inspect`: what a file, or each recording in a folder, holds."""

import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from mitransfer.cli.lines import flow
from mitransfer.cli.probing.folder import contents_of, is_bids, survey
from mitransfer.cli.probing.probe import Probe, variables_of
from mitransfer.errors import listing
from mitransfer.io.recording import describe_markers


def inspect(place: Path) -> None:
    """Print a few lines for each file. The exit status is 1 if none could be read."""
    readable, unknown = contents_of(place)
    probes, faults = survey(place if place.is_dir() else place.parent, readable, is_bids(place))
    for path in readable:
        if path in probes:
            lines = list(_lines(probes[path]))
        elif path in faults:
            lines = [("fault", str(faults[path]))]
        else:
            continue  # It is shown as another's second file.
        if variables := variables_of(path):
            lines.append(("holds", variables))
        print(path)
        for heading, text in lines:
            print(f"  {heading + ':':<10}{text}")
    if unknown:
        print(f"Passed over as unknown: {listing(unknown, 30)}")
    if not probes:
        sys.exit(1)


def _lines(probe: Probe) -> Iterator[tuple[str, str]]:
    recording = probe.recording
    names = ", ".join(recording.channels) if recording.channels else "unnamed"
    yield "channels", f"{recording.n_channels} ({names})"
    if probe.other_channels:
        yield "not EEG", ", ".join(probe.other_channels)
    length = f"{probe.seconds:.1f} s" if probe.seconds else f"{recording.data.shape[-1]} samples"
    if recording.form == "covariances":
        yield "length", f"{len(recording.data)} covariance matrices"
    else:
        yield "rate", f"{probe.sfreq:g} Hz" if probe.sfreq else "not in the file; set `sfreq`"
        is_cut = recording.form == "epochs"
        yield "length", f"{len(recording.data)} trials of {length}" if is_cut else length
    if recording.started:
        yield "started", f"{recording.started:%Y-%m-%d %H:%M:%S}"
    for key, value in probe.keys.items():
        if value is not None:
            yield "guessed", f"{key}: {flow(value)}"
    for key, path in probe.second_files.items():
        yield "with", f"{path}, as `{key}`"
    for place, cues in recording.cues.items():
        yield "markers", f"{describe_markers(Counter(cues.markers), 60)} in '{place}'"
    if not recording.cues:
        yield "markers", "none"
    for warning in recording.warnings:
        yield "warning", warning
