"""Whether subjects have enough channels in common to be pooled."""

from collections import Counter

from mitransfer.errors import listing
from mitransfer.names import channel_key
from mitransfer.preprocessing.subject import Subject, common_channels

# So few channels, or so small a share of the usual ones, are no longer the same experiment.
_A_FEW, _SMALLEST_SHARE = 3, 0.25


def channel_mismatch(subjects: list[Subject]) -> str | None:
    """Why these subjects cannot be pooled, with the remedy; None if they can."""
    sets = {tuple(subject.channels): subject.name for subject in subjects}
    common = common_channels(subject.channels for subject in subjects)
    if odd := odd_subjects(subjects, len(common)):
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


def odd_subjects(subjects: list[Subject], n_common: int) -> list[Subject]:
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
