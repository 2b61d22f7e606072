"""Drafting the keys for reading, timing and transfer, and passing on the readers' warnings."""

import re
from pathlib import Path

import numpy as np

from mitransfer.cli.init.classes import Events
from mitransfer.cli.init.draft import USUAL_WINDOW, Draft
from mitransfer.cli.lines import flow
from mitransfer.cli.probing.probe import Probe, variables_of
from mitransfer.errors import listing
from mitransfer.io.errors import key_of


def check_reading(draft: Draft) -> None:
    """Add a CHECK for each guess at how the files are read, and note which channels are EEG."""
    first = draft.probes[0]
    if "variables" in draft.dataset:
        holds = f"{draft.short(first.path)} holds {variables_of(first.path)}"
        draft.check("variables", f"these names are guessed from the shapes. {holds}.")
    if "axes" in draft.dataset:
        draft.check(
            "axes", f"this order is a guess, which gives {first.recording.n_channels} channels."
        )
    for probe in draft.probes:
        for key, path in probe.second_files.items():
            if key not in dict(draft.checks):
                pair = f"{draft.short(probe.path)} goes with {draft.short(path)}"
                draft.check(key, f"files are paired by their names: {pair}.")
    draft.notes.append(("channels", f"EEG: {listing(first.eeg, 32)}"))
    others = dict.fromkeys(name for probe in draft.probes for name in probe.other_channels)
    if others:
        draft.notes.append(("channels", f"Not EEG, and left out: {listing(others, 32)}"))
    if not first.recording.channels and first.recording.form != "covariances":
        draft.check(
            "ch_names",
            f"the {first.recording.n_channels} channels are unnamed. {len(first.eeg)} are taken "
            "for EEG, in the same order in every file. Name them, or choose with `channels`.",
        )
    rates = {round(probe.sfreq) for probe in draft.probes if probe.sfreq}
    if len(rates) > 1:
        draft.check(
            "files", f"the files have different sampling rates: {listing(sorted(rates))} Hz."
        )


def pass_on_warnings(draft: Draft) -> None:
    """Make a CHECK of each warning, above its key. Several files may share one CHECK."""
    kinds: dict[tuple[str, str], tuple[str, list[Path]]] = {}
    for probe in draft.probes:
        for warning in dict.fromkeys(probe.recording.warnings):
            # One key has several warnings, so only those that also read alike are repeats.
            kind = key_of(warning), re.sub(r"\S*[\d/]\S*", "", warning)[:60]
            _, paths = kinds.setdefault(kind, (warning, []))
            paths.append(probe.path)
    for (key, _), (warning, paths) in kinds.items():
        if key == "tmin" and len({probe.recording.tmin for probe in draft.probes}) == 1:
            draft.dataset["tmin"] = float(draft.probes[0].recording.tmin)
        draft.check(key or "files", f"{listing(map(draft.short, paths), 1)}: {warning}")


def set_window(draft: Draft, events: Events, by_name: bool) -> None:
    """The usual window, or what the trials leave of it."""
    if all(probe.recording.form == "covariances" for probe in draft.probes):
        return
    whole_files = by_name and "trial_length" not in draft.dataset
    spans = [s for probe in draft.probes if (s := _span(probe, events, by_name, whole_files))]
    start, end = USUAL_WINDOW
    if spans:
        # One short file should lose its own trials, not everyone's window.
        ends = sorted(span[1] for span in spans)
        end = min(end, int(100 * ends[len(ends) // 10] + 1e-6) / 100)
        start = max(max(span[0] for span in spans), 0.5 if end > 1.5 else 0)
    if start >= end:
        start, end = spans[0]
    draft.experiment |= {"band": [8, 30], "window": [float(start), float(end)]}
    if (start, end) != USUAL_WINDOW:
        draft.check("window", f"the trials are too short for the usual {flow(list(USUAL_WINDOW))}.")
    if "sfreq" in draft.dataset and draft.probes[0].recording.form == "epochs":
        samples = draft.probes[0].recording.data.shape[-1]
        draft.check("window", f"it must lie within the {samples} samples of a trial.")
    if whole_files and any(probe.is_one_trial for probe in draft.probes):
        draft.dataset["tmin"] = 0
        draft.check("tmin", "each file is taken for one trial that starts at its cue.")


def _span(
    probe: Probe, events: Events, by_name: bool, whole_files: bool
) -> tuple[float, float] | None:
    """The times after a cue that belong to its trial."""
    recording = probe.recording
    if not probe.seconds or not probe.sfreq:
        return None
    if recording.form == "epochs" or (whole_files and probe.is_one_trial):
        return recording.tmin, recording.tmin + probe.seconds
    if by_name:
        return None
    for cues in recording.cues.values():
        wanted = {marker for marker in set(cues.markers) if events.class_of(marker)}
        marked = zip(cues.onsets, cues.markers, strict=True)
        onsets = np.unique([onset for onset, marker in marked if marker in wanted])
        if len(onsets) > 2:
            # Not the median: half of the gaps are short where each marker is sent twice.
            return 0, float(np.quantile(np.diff(onsets), 0.75)) / probe.sfreq
    return None


def set_transfer(draft: Draft) -> None:
    """Cross-subject if there are several subjects, else cross-session, else within-session."""
    if len(draft.subjects) > 1:
        draft.experiment["transfer"] = "subjects"
        return
    draft.experiment["transfer"] = "sessions"
    files = next(iter(draft.subjects.values()))
    if len({file["session"] for file in files}) > 1:
        draft.notes.append(("transfer", "There is one subject, whose first session is the source."))
    elif all(len(draft.trials_in([file])) > 1 for file in files):
        draft.experiment["split"] = "time"
        draft.notes.append(("split", "There is one session, whose first half is the source."))
    else:
        draft.experiment["split"] = "kfold"
        draft.check(
            "split", "the classes are in separate files, so k-fold cross-validation is used."
        )
