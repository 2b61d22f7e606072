"""Sentences on the recordings and what was done to them."""

import re
from collections.abc import Iterable, Mapping
from importlib import metadata
from pathlib import Path
from typing import Any

from mitransfer.errors import listing
from mitransfer.preprocessing.epoch_files import SubjectEpochs
from mitransfer.preprocessing.subject import Subject
from mitransfer.report.results import Results
from mitransfer.report.wording import counted, in_words, sentences

_COVARIANCES = {"sample": "sample", "oas": "OAS", "ledoit-wolf": "Ledoit-Wolf"}
_DROPPED = re.compile(r"trials dropped, (.*?)(?:: \d|\. |\.?$)")


def subjects(results: Results) -> str:
    """The classes, the data, and who was left out."""
    text = (
        f"We classified {' against '.join(results.settings['classes'])} in {results.about['data']} "
        f"({counted(len(results.subjects), 'subject')}), using mitransfer "
        f"{metadata.version('mitransfer')}."
    )
    if moabb := results.about.get("moabb"):
        text += f" The data set's task is {moabb['activity']}."
    if skipped := [name for name in results.checks if name not in results.subjects]:
        text += f" We left out {counted(len(skipped), 'more subject')} ({listing(skipped)}), whose "
        text += "recordings were unusable."
    partly = [
        name
        for name in results.subjects
        if any(note["level"] == "fault" for note in results.checks[name]["notes"])
    ]
    if partly:
        text += f" Unusable files or sessions of {counted(len(partly), 'subject')} "
        text += f"({listing(partly)}) were left out."
    return text


def preparation(results: Results) -> str:
    """From the files to covariance matrices."""
    settings, moabb = results.settings, results.about.get("moabb")
    if not results.about["only_covariances"]:
        return from_signals(results, "The EEG", settings, moabb)
    if not has_signals(results):
        return "Trials were given as covariance matrices."
    given = "Some files gave trials as covariance matrices, to which no filter or window applied."
    return f"{given} {from_signals(results, 'The EEG of the other files', settings, moabb)}"


def has_signals(results: Results) -> bool:
    """Whether any trial came as a signal. The plan knows only if some file holds covariances."""
    if not results.about["only_covariances"]:
        return True
    return any_signal(results.prepared[name] for name in results.subjects)


def any_signal(paths: Iterable[Path]) -> bool:
    """Whether any trial behind these files of covariances came as a signal."""
    prepared = map(Subject.read, paths)
    epochs = (SubjectEpochs.read(Path(subject.epochs)) for subject in prepared)
    return any(block.sfreq for subject in epochs for _, _, block in subject.blocks)


def from_signals(
    results: Results, what: str, settings: Mapping[str, Any], moabb: Mapping[str, Any] | None
) -> str:
    """How `what` became covariance matrices under these settings."""
    steps = []
    if settings["interpolate"]:
        steps.append("interpolated at bad channels of known position by spherical splines")
    if settings["reference"]:
        steps.append(f"re-referenced ({listing(settings['reference'])})")
    if settings["ica"]:
        steps.append("cleaned of eye components by ICA")
    if settings["band"]:
        steps.append(f"band-passed from {span(settings['band'])} Hz by a {_filter(settings)}")
    steps.append(f"cut from {span(settings['window'])} s after {time_zero(moabb)}")
    text = f"{what} was {in_words(steps)}."
    if moabb:
        text += f" Time zero, where MOABB annotates a trial, was {moabb['zero']}."
    if settings["rest"]:
        text += f" Rest was taken from {span(settings['rest'])} s."
    if settings["baseline"]:
        text += f" The mean of {span(settings['baseline'])} s was subtracted."
    if settings["reject"]:
        text += f" Trials above {settings['reject']:g} µV peak to peak were dropped."
    text += f" Trials were described by their {_COVARIANCES[settings['covariance']]} covariance"
    if any("covariances are OAS" in note for note in _notes(results)):
        text += ", but by the OAS estimate where they had no more samples than channels"
    return f"{text}."


def time_zero(moabb: Mapping[str, Any] | None) -> str:
    """What times are counted from, in words. MOABB's mark of a trial is not always its cue."""
    return "time zero" if moabb and moabb["cue"] != 0 else "each cue"


def _filter(settings: Mapping[str, Any]) -> str:
    order = settings["filter_order"]
    if settings["filter"] == "fir":
        # An odd order is raised by one, so that the delay is a whole number of samples.
        kind = "linear-phase Hamming FIR filter"
        return f"{kind} of order {order + order % 2}" if order else kind
    if settings["filter"] == "causal":
        return f"causal Butterworth filter of order {order or 5}"
    return f"zero-phase Butterworth filter of order {order or 5} (run forwards and backwards)"


def span(pair: list[float]) -> str:
    """As in "8 to 30"."""
    return f"{pair[0]:g} to {pair[1]:g}"


def repairs(results: Results) -> str:
    """What the checks took out or changed, unasked."""
    notes = _notes(results)
    reasons = []
    for note in notes:
        dropped = _DROPPED.match(note)
        # `from_signals` speaks of the trials that `reject` dropped.
        if dropped and "peak to peak" not in dropped[1] and dropped[1] not in reasons:
            reasons.append(dropped[1])
    counts = sorted({len(results.checks[name]["channels"]) for name in results.subjects})
    channels = counted(counts[-1], "channel")
    if len(counts) > 1:
        channels = f"{counts[0]} to {channels}"
    channels = f"The methods were given {channels}"
    if any(note.startswith(("channels dropped", "reduced to the")) for note in notes):
        channels += ", after those that were unusable or not common to the recordings were dropped"
    regularised = any("was regularised" in note for note in notes)
    return sentences(
        "Covariances that lacked full rank were regularised." if regularised else "",
        f"Unusable trials were dropped ({'; '.join(reasons)})." if reasons else "",
        f"{channels}.",
    )


def _notes(results: Results) -> list[str]:
    checks, used = results.all_checks, [*results.subjects, *results.borrowed_subjects]
    return [note["text"] for name in used for note in checks[name]["notes"]]
