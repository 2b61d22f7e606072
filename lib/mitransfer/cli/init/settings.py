"""Keys on reading and timing, and what the readers themselves were unsure of."""

import re
from collections import Counter
from pathlib import Path

import numpy as np

from mitransfer.cli.init.class_markers import Events
from mitransfer.cli.init.draft import Draft
from mitransfer.cli.init.probe import Glance, variables_of
from mitransfer.cli.init.yaml_lines import flow
from mitransfer.errors import listing
from mitransfer.io.events.label_files import LONGEST_TRIAL_SECONDS
from mitransfer.study.schema import Dataset

USUAL_WINDOW = (0.5, 3.5)


def check_reading(draft: Draft) -> None:
    """Add a CHECK for each guess at how the files are read, and note which channels are EEG."""
    first = draft.glances[0]
    if "variables" in draft.dataset:
        holds = f"{draft.short(first.path)} holds {variables_of(first.path)}"
        draft.check("variables", f"a guess from the shapes. {holds}.")
    if "axes" in draft.dataset:
        draft.check("axes", f"a guess, which gives {first.recording.n_channels} channels.")
    for key in first.keys.keys() - {"variables", "axes", "sfreq"}:
        draft.check(key, "a guess from what the files hold.")
    for glance in draft.glances:
        for key, path in glance.second_files.items():
            if key not in dict(draft.checks):
                pair = f"{draft.short(glance.path)} goes with {draft.short(path)}"
                draft.check(key, f"files are paired by their names: {pair}.")
    draft.notes.append(("channels", f"EEG: {listing(first.eeg, 32)}"))
    others = dict.fromkeys(name for glance in draft.glances for name in glance.other_channels)
    if others:
        draft.notes.append(("channels", f"Not EEG, and left out: {listing(others, 32)}"))
    if not first.recording.channels and first.recording.form != "covariances":
        draft.check(
            "ch_names",
            f"the {first.recording.n_channels} channels are unnamed. {len(first.eeg)} are taken "
            "for EEG, in the same order in every file. Name them, or choose with `channels`.",
        )
    rates = {round(glance.sfreq) for glance in draft.glances if glance.sfreq}
    if len(rates) > 1:
        draft.check("files", f"they have different rates: {listing(sorted(rates))} Hz.")


def pass_on_warnings(draft: Draft) -> None:
    """Each kind of warning once, whatever its numbers, under the key that it names."""
    kinds: dict[str, tuple[str, list[Path]]] = {}
    for glance in draft.glances:
        for warning in dict.fromkeys(glance.recording.warnings):
            kind = re.sub(r"\S*[\d/]\S*", "", warning)[:60]
            _, paths = kinds.setdefault(kind, (warning, []))
            paths.append(glance.path)
    for warning, paths in kinds.values():
        quoted = re.findall(r"`(\w+)", warning)
        keys = [word for word in quoted if word in (*Dataset.model_fields, "window")]
        starts = {glance.recording.tmin for glance in draft.glances}
        if "tmin" in keys and len(starts) == 1:
            draft.dataset["tmin"] = float(starts.pop())
        where = listing(map(draft.short, paths), 1)
        draft.check(keys[0] if keys else "files", f"{where}: {warning}")


def set_window(draft: Draft, events: Events, by_name: bool) -> None:
    """The usual window, or what the trials leave of it."""
    if all(glance.recording.form == "covariances" for glance in draft.glances):
        return
    spans = [span for glance in draft.glances if (span := _span(draft, glance, events, by_name))]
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
    if draft.dataset.get("sfreq", 0) is None and draft.glances[0].recording.form == "epochs":
        samples = draft.glances[0].recording.data.shape[-1]
        draft.check("window", f"it must lie within the {samples} samples of a trial.")
    if by_name and any(_is_one_trial(draft, glance) for glance in draft.glances):
        draft.dataset["tmin"] = 0
        draft.check("tmin", "each file is taken for one trial that starts at its cue.")


def _is_one_trial(draft: Draft, glance: Glance) -> bool:
    recording = glance.recording
    short = recording.data.shape[-1] <= LONGEST_TRIAL_SECONDS * (recording.sfreq or 0)
    return recording.form == "continuous" and short and "trial_length" not in draft.dataset


def _span(
    draft: Draft, glance: Glance, events: Events, by_name: bool
) -> tuple[float, float] | None:
    """The times after a cue that belong to its trial."""
    recording = glance.recording
    if not glance.seconds or not glance.sfreq:
        return None
    if recording.form == "epochs" or (by_name and _is_one_trial(draft, glance)):
        return recording.tmin, recording.tmin + glance.seconds
    if by_name:
        return None
    for cues in recording.cues.values():
        wanted = {marker for marker in set(cues.markers) if events.class_of(marker)}
        marked = zip(cues.onsets, cues.markers, strict=True)
        onsets = np.unique([onset for onset, marker in marked if marker in wanted])
        if len(onsets) > 2:
            # Not the median: half of the gaps are short where each marker is sent twice.
            return 0, float(np.quantile(np.diff(onsets), 0.75)) / glance.sfreq
    return None


def set_transfer(draft: Draft) -> None:
    """Between subjects if there are several, else between sessions, else within the session."""
    if len(draft.people) > 1:
        draft.experiment["transfer"] = "subjects"
        return
    draft.experiment["transfer"] = "sessions"
    files = next(iter(draft.people.values()))
    if len({file["session"] for file in files}) > 1:
        draft.notes.append(("transfer", "There is one subject, whose first session is the source."))
    elif all(_has_both_classes(draft.trials[Path(file["path"])]) for file in files):
        draft.experiment["split"] = "time"
        draft.notes.append(("split", "There is one session, whose first half is the source."))
    else:
        draft.experiment["split"] = "kfold"
        draft.check("split", "one session with a class to a file has no order, so folds are used.")


def _has_both_classes(trials: Counter[str]) -> bool:
    return sum(count > 0 for count in trials.values()) > 1
