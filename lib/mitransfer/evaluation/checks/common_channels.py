"""Whether subjects, and source data sets, have enough channels in common to be pooled."""

from collections import Counter
from dataclasses import replace

from mitransfer.errors import listing
from mitransfer.evaluation.checks.subject import usable_subjects
from mitransfer.evaluation.cohort import Cohort
from mitransfer.evaluation.cross_dataset.interpolation import unplaced
from mitransfer.names import channel_key
from mitransfer.preprocessing.subject import Subject, common_channels

# So few channels, or so small a share of the usual ones, are no longer the same experiment.
_A_FEW, _SMALLEST_SHARE = 3, 0.25
_NAMING = "Give their 10-05 names in that data set's `ch_names`, in the file's order."
# A cap may have a few electrodes beyond the 10-05 system, and a source can do without them.
_MOST_UNPLACED = 0.25


def channel_mismatch(subjects: list[Subject]) -> str | None:
    """Why these subjects cannot be pooled, with the remedy; None if they can."""
    sets = {tuple(subject.channels): subject.name for subject in subjects}
    common = common_channels(subject.channels for subject in subjects)
    if odd := _odd_subjects(subjects, len(common)):
        usual = common_channels(subject.channels for subject in subjects if subject not in odd)
        theirs = "; ".join(
            f"subject {subject.name} has {listing(subject.channels, 8)}" for subject in odd[:4]
        )
        return (
            f"the channels of subject {listing(subject.name for subject in odd)} would cut "
            f"the common channels from {len(usual)} to {len(common)}: {theirs}, and the others "
            f"have {listing(usual, 8)}. Leave the subject out with `subjects`, or rename the "
            "channels. To run on these few channels, list them in `channels`."
        )
    if len(common) < min(2, *map(len, sets)):
        described = (f"subject {name}: {listing(names, 8)}" for names, name in sets.items())
        return (
            f"the subjects have too few channels in common ({'; '.join(list(described)[:4])}). "
            "Set `ch_names`."
        )
    widths = {subject.width for subject in subjects}
    if not all(subject.named for subject in subjects) and len(widths) > 1:
        return (
            f"the files have {listing(sorted(widths))} channels and do not name them, so they "
            "cannot be matched. Save the names with them, as `ch_names`."
        )
    return None


def source_mismatch(scope: Cohort, dataset: str) -> str | None:
    """Why the source data set's channels cannot be matched with the scope's targets, if so."""
    targets, sources = usable_subjects(scope), usable_subjects(scope.source_datasets[dataset])
    if unnamed := [subject.name for subject in targets + sources if not subject.named]:
        return (
            f"the files of subject {listing(unnamed, 4)} do not name their channels, so the "
            f"source data set {dataset} cannot be matched with the targets. {_NAMING}"
        )
    if scope.protocol.montage == "interpolate":
        return _position_problem(scope, sources)
    return _overlap_problem(scope, dataset, sources)


def _position_problem(scope: Cohort, sources: list[Subject]) -> str | None:
    lacking = {"the targets": unplaced(scope.channels)}
    for source in sources:
        lost = unplaced(source.channels)
        if len(lost) > _MOST_UNPLACED * len(source.channels):
            lacking[f"subject {source.name}"] = lost
    for whose, names in lacking.items():
        if names:
            return (
                f"`montage: interpolate` needs positions, but the channels {listing(names, 8)} of "
                f"{whose} have none. {_NAMING} Or drop them with `bad_channels`, or set "
                "`montage: common`."
            )
    return None


def _overlap_problem(scope: Cohort, dataset: str, sources: list[Subject]) -> str | None:
    wanted, theirs = list(scope.target_channels), scope.source_datasets[dataset].channels
    shared = common_channels([wanted, list(theirs)])
    cut = [replace(each, channels=common_channels([wanted, each.channels])) for each in sources]
    if odd := _odd_subjects(cut, len(shared)):
        return (
            f"the channels of subject {listing(subject.name for subject in odd)} would cut "
            f"the common channels to {len(shared)}, though the other subjects of {dataset} share "
            "more with the targets. Leave the subject out with `subjects`, or set "
            "`montage: interpolate`. To run on these few channels, list them in `channels`."
        )
    least = min(2, len(wanted))
    if len(shared) < least:
        in_common = f"only {shared[0]}" if shared else "no channel"
        return (
            f"the source data set {dataset} has {in_common} "
            f"in common with the targets: it has {listing(theirs, 8) or 'none throughout'}"
            f", and they have {listing(wanted, 8)}. Set `montage: interpolate`, or, if only the "
            "names differ, `ch_names`."
        )
    if len(scope.channels) < least and dataset == list(scope.source_datasets)[-1]:
        return (
            f"the source data sets {listing(scope.source_datasets)} and the targets have too few "
            "channels in common. Set `montage: interpolate`, or name fewer `source_datasets`."
        )
    return None


def _odd_subjects(subjects: list[Subject], n_common: int) -> list[Subject]:
    """The subjects who lack most of the usual channels, if that leaves only a few in common."""
    keys = [set(map(channel_key, subject.channels)) for subject in subjects]
    counts = Counter(key for present in keys for key in present)
    usual = {key for key, count in counts.items() if 2 * count > len(subjects)}
    if len(subjects) == 2:
        usual = max(keys, key=len)
        if not min(keys, key=len) <= usual:
            return []
    if n_common > max(_A_FEW, _SMALLEST_SHARE * len(usual) - 1):
        return []
    pairs = zip(subjects, keys, strict=True)
    odd = [subject for subject, present in pairs if 2 * len(present & usual) < len(usual)]
    return odd if len(odd) < len(subjects) else []
