"""How the channels of a source data set are matched with those of the targets."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from mitransfer.errors import listing
from mitransfer.evaluation.checks.common_channels import odd_subjects
from mitransfer.evaluation.cohort import Cohort
from mitransfer.evaluation.cross_dataset.interpolation import unplaced
from mitransfer.io.montage import position
from mitransfer.names import channel_key
from mitransfer.preprocessing.settings import Notes
from mitransfer.preprocessing.subject import Subject, common_channels

_NAMING = "Give their 10-05 names in that data set's `ch_names`, in the file's order."
# A cap may have a few electrodes beyond the 10-05 system, and a source can do without them.
_MOST_UNPLACED = 0.25


def channel_problem(scope: Cohort, dataset: str) -> str | None:
    """Why the source data set's channels cannot be matched with the scope's targets, if so."""
    targets, sources = _subjects(scope), _subjects(scope.source_datasets[dataset])
    if unnamed := [subject.name for subject in targets + sources if not subject.named]:
        return (
            f"the files of subject {listing(unnamed, 4)} do not name their channels, so the "
            f"source data set {dataset} cannot be matched with the targets. {_NAMING}"
        )
    if scope.protocol.montage == "interpolate":
        return _position_problem(scope, sources)
    return _overlap_problem(scope, dataset, sources)


def channels_used(scopes: Sequence[Cohort], source_cohort: Cohort, name: str) -> list[str]:
    """The channels of a source data set's subject that are used for any target."""
    channels = source_cohort.subjects[name][0].channels
    if _is_interpolated(scopes, channels):
        return [channel for channel in channels if position(channel) is not None]
    return common_channels([any_channels(scopes), channels])


def _is_interpolated(scopes: Sequence[Cohort], channels: list[str]) -> bool:
    """A source that has all of the targets' electrodes is taken as recorded."""
    wanted = any_channels(scopes)
    return (
        scopes[0].protocol.montage == "interpolate"
        and common_channels([wanted, channels]) != wanted
    )


def any_channels(scopes: Iterable[Cohort]) -> list[str]:
    """The channels that methods get in any of the scopes."""
    by_key: dict[str, str] = {}
    for scope in scopes:
        for name in scope.channels:
            by_key.setdefault(channel_key(name), name)
    return list(by_key.values())


def note_channels(
    scopes: Sequence[Cohort], source_cohort: Cohort, whole: Notes, notes: dict[str, Notes]
) -> None:
    """`whole` takes what holds for the data set, and `notes` what one subject causes."""
    sources, used = _subjects(source_cohort), any_channels(scopes)
    if any(_is_interpolated(scopes, source.channels) for source in sources):
        whole.info(f"its channels are interpolated to the targets' {len(used)}.")
        recorded = dict.fromkeys(name for source in sources for name in source.channels)
        if lost := unplaced(recorded):
            whole.warn(f"channels without a known position are not used: {listing(lost)}.")
        return
    whole.info(
        f"{len(used)} of its {len(source_cohort.channels)} channels are used: {listing(used)}."
    )
    if nowhere := unplaced(used):
        whole.warn(
            f"the channels {listing(nowhere, 8)} were matched by name, but are no 10-05 names. "
            "Are they the same electrodes in both data sets? If not, set `ch_names`.",
            kind="unknown_channels",
        )
    counts = Counter(channel_key(name) for source in sources for name in source.channels)
    wanted = dict.fromkeys(name for scope in scopes for name in scope.target_channels)
    for source in sources:
        present = set(map(channel_key, source.channels))
        lacking = [name for name in wanted if channel_key(name) not in present]
        # What no source has is not this subject's doing.
        if lost := [name for name in lacking if counts[channel_key(name)]]:
            notes[source.name].warn(
                f"lacks {listing(lost)}, which all subjects therefore lose. To keep them, leave "
                "the subject out with `subjects`, or set `montage: interpolate`."
            )


def _subjects(cohort: Cohort) -> list[Subject]:
    """Under the names that they have in the experiment."""
    return [replace(cohort.subjects[name][0], name=name) for name in cohort.usable]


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
    cut = [
        replace(source, channels=common_channels([wanted, source.channels]), sessions=[])
        for source in sources
    ]
    if odd := odd_subjects(cut, len(shared)):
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
