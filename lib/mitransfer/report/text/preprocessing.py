"""The methods paragraph on the recordings, the source data sets and their preprocessing."""

from collections.abc import Mapping
from importlib import metadata
from typing import Any

from mitransfer.errors import listing
from mitransfer.report.data.results import Dataset, Results
from mitransfer.report.data.wording import counted, in_words, sentences
from mitransfer.study.schema import TIMING_KEYS

_OAS = "oracle approximating shrinkage (OAS)"
_COVARIANCES = {"sample": "sample", "oas": _OAS, "ledoit-wolf": "Ledoit-Wolf"}


def subjects(results: Results) -> str:
    """The classes, the data, and who was left out."""
    text = (
        f"We classified {' against '.join(results.settings['classes'])} in {results.about['data']} "
        f"({counted(len(results.subjects), 'subject')}), using mitransfer "
        f"{metadata.version('mitransfer')}."
    )
    if moabb := results.about["moabb"]:
        text += f" The data set's task is {moabb['activity']}."
    if skipped := results.dataset.excluded:
        text += f" We excluded {counted(len(skipped), 'more subject')} ({listing(skipped)}), whose "
        text += "recordings were unusable."
    partly = [
        name
        for name in results.subjects
        if any(note["level"] == "fault" for note in results.dataset.checks[name]["notes"])
    ]
    if partly:
        text += f" Unusable files or sessions of {counted(len(partly), 'subject')} "
        text += f"({listing(partly)}) were excluded."
    return text


def preparation(results: Results) -> str:
    """From the files to covariance matrices."""
    dataset, settings = results.dataset, results.settings
    if not dataset.about["only_covariances"]:
        return _from_signals(results, "The EEG", dataset, settings)
    if not dataset.has_signals:
        return "Trials were given as covariance matrices."
    given = "Some files held covariance matrices, to which no filter or window was applied."
    return f"{given} {_from_signals(results, 'The EEG of the other files', dataset, settings)}"


def _from_signals(
    results: Results, what: str, dataset: Dataset, settings: Mapping[str, Any]
) -> str:
    """How `what` became covariance matrices under these settings."""
    steps = []
    if settings["interpolate"]:
        steps.append("interpolated at bad channels of known position by spherical splines")
    if settings["reference"]:
        steps.append(f"re-referenced ({listing(settings['reference'])})")
    if settings["ica"]:
        steps.append("cleaned of eye components by independent component analysis (ICA)")
    if settings["band"]:
        steps.append(f"band-passed from {_span(settings['band'])} Hz by a {_filter(settings)}")
    steps.append(_cut(dataset, settings))
    text = f"{what} was {in_words(steps)}."
    if moabb := dataset.about["moabb"]:
        text += f" Time zero, where MOABB annotates a trial, was {moabb['zero']}."
    if settings["rest"]:
        text += f" The rest window ran from {_span(settings['rest'])} s."
    if settings["baseline"]:
        text += f" The mean of {_span(settings['baseline'])} s was subtracted."
    if settings["reject"]:
        text += f" Trials above {settings['reject']:g} µV peak to peak were dropped."
    text += f" Trials were described by their {_COVARIANCES[settings['covariance']]} covariance"
    if _notes(results, "shrinkage"):
        text += f", or by the {_OAS} estimate where they had no more samples than channels"
    return f"{text}."


def _cut(dataset: Dataset, settings: Mapping[str, Any]) -> str:
    """The window, and what it is counted from. MOABB's mark of a trial is not always its cue."""
    moabb = dataset.about["moabb"]
    zero = "time zero" if moabb and moabb["cue"] != 0 else "each cue"
    return f"cut from {_span(settings['window'])} s after {zero}"


def _filter(settings: Mapping[str, Any]) -> str:
    order = settings["filter_order"]
    if settings["filter"] == "fir":
        # An odd order is raised by one, so that the delay is a whole number of samples.
        kind = "linear-phase Hamming finite impulse response (FIR) filter"
        return f"{kind} of order {order + order % 2}" if order else kind
    if settings["filter"] == "causal":
        return f"causal Butterworth filter of order {order or 5}"
    return f"zero-phase Butterworth filter of order {order or 5} (run forwards and backwards)"


def _span(pair: list[float]) -> str:
    """As in "8 to 30"."""
    return f"{pair[0]:g} to {pair[1]:g}"


def repairs(results: Results) -> str:
    """What the checks removed or changed without being asked to."""
    reasons = dict.fromkeys(note["reason"] for note in _notes(results, "trials_dropped"))
    if reject := results.settings["reject"]:
        # These trials have their own sentence. A test holds the reason equal to that of the note.
        reasons.pop(f"above {reject:g} uV peak to peak", None)
    counts = sorted({len(results.dataset.checks[name]["channels"]) for name in results.subjects})
    channels = counted(counts[-1], "channel")
    if len(counts) > 1:
        channels = f"{counts[0]} to {channels}"
    channels = f"The methods were given {channels}"
    if _notes(results, "channels_dropped"):
        channels += ", after those that were unusable or not common to the recordings were dropped"
    return sentences(
        "Rank-deficient covariances were regularised." if _notes(results, "regularised") else "",
        f"Unusable trials were dropped ({'; '.join(reasons)})." if reasons else "",
        f"{channels}.",
    )


def _notes(results: Results, kind: str) -> list[dict[str, str]]:
    used = (subject for subject in results.all_checks.values() if subject["used"])
    return [note for subject in used for note in subject["notes"] if note.get("kind") == kind]


def source_datasets(results: Results) -> str:
    """Which other data sets gave sources, and how they were prepared. Empty if there are none."""
    if not results.source_datasets:
        return ""
    names = results.source_dataset_names
    parts = [
        f"For cross-dataset transfer, sources came from {names}, with classes matched by name."
    ]
    for dataset in results.source_datasets:
        if skipped := dataset.excluded:
            parts.append(f"We excluded {listing(skipped)}, whose recordings were unusable.")
        parts.append(_source_preparation(results, dataset))
    return sentences(*parts, montage(results))


def _source_preparation(results: Results, dataset: Dataset) -> str:
    settings = {**results.settings, **{key: dataset.about[key] for key in TIMING_KEYS}}
    what = f"The EEG of {dataset.name}"
    if dataset.about["only_covariances"]:
        given = f"No filter or window was applied to the covariance matrices of {dataset.name}."
        if not dataset.has_signals:
            return given
        return f"{given} {_from_signals(results, 'The EEG of its other files', dataset, settings)}"
    if not results.dataset.has_signals or bool(settings["band"]) != bool(results.settings["band"]):
        return _from_signals(results, what, dataset, settings)
    band = f"band-passed from {_span(settings['band'])} Hz and " if settings["band"] else ""
    rest = f", with rest from {_span(settings['rest'])} s" if settings["rest"] else ""
    steps = f"{band}{_cut(dataset, settings)}{rest}"
    return f"{what} was {steps}, and otherwise prepared like the target's."


def montage(results: Results) -> str:
    """How the data sets came to have the same channels."""
    if results.settings["montage"] == "common":
        return "Only the channels that a target and all its sources had in common were kept."
    mapped = [dataset for dataset in results.source_datasets if results.is_interpolated(dataset)]
    whole = [dataset.name for dataset in results.source_datasets if dataset not in mapped]
    parts = []
    if mapped:
        sets = in_words(
            f"{dataset.name} ({counted(len(dataset.channels), 'channel')})" for dataset in mapped
        )
        parts.append(
            f"Trials of {sets} were mapped onto the target's electrodes by "
            "field interpolation from standard 10-05 positions (Mellot et al., 2024)."
        )
    wanted = len(results.dataset.used_channels)
    if fewer := [dataset.name for dataset in mapped if len(dataset.channels) < wanted]:
        parts.append(
            f"Interpolation adds no rank, so covariances of {in_words(fewer)} were regularised."
        )
    if whole:
        parts.append(f"All of the target's electrodes were recorded in {in_words(whole)}.")
    return sentences(*parts)
