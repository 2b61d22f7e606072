"""Leaving out the files that would stop a run, or count twice in it."""

from collections import Counter
from pathlib import Path

from mitransfer.cli.init import vocabulary as words
from mitransfer.cli.init.draft import Draft
from mitransfer.cli.init.probe import Glance, glance_with
from mitransfer.cli.init.survey import format_rank, name_without
from mitransfer.cli.init.yaml_lines import flow
from mitransfer.errors import InputError, listing
from mitransfer.names import channel_key


def settle_keys(draft: Draft) -> None:
    """A data set has one way to read its files: that which most of them need."""
    voters = [glance for glance in draft.glances if glance.markers]
    if len(voters) <= len(draft.glances) / 10:
        voters = draft.glances
    commonest = Counter(flow(glance.keys) for glance in voters).most_common(1)[0][0]
    keys = next(glance.keys for glance in voters if flow(glance.keys) == commonest)
    reasons = {}
    for index, glance in enumerate(draft.glances):
        if glance.keys == keys:
            continue
        try:
            draft.glances[index] = glance_with(glance.path, keys, glance.second_files)
        except InputError as error:
            reasons[glance.path] = f"is not laid out as the others: it {error}"
        if "sfreq" in draft.glances[index].keys and "sfreq" not in keys:
            reasons[glance.path] = "does not say its sampling rate, as the others do"
    draft.leave_out(reasons)
    draft.dataset |= keys


def leave_out_copies(draft: Draft, among: list[Glance]) -> None:
    """Keep the first of identical files, and the most original of one recording's forms."""

    def rank(glance: Glance) -> tuple[int, bool, int]:
        in_name = words.words_in(draft.short(glance.path))
        derived = sum(words.is_one_of(words.DERIVED, word) for word in in_name)
        return derived, glance.recording.form != "continuous", format_rank(glance.path)[0]

    by_digest: dict[str, Path] = {}
    by_name: dict[tuple[str, ...], Glance] = {}
    reasons = {}
    for glance in sorted(among, key=rank):
        path = glance.path
        name = name_without(f"{words.DERIVED}|{words.FORMATS}", draft.folder, path)
        original = by_name.setdefault(name, glance)
        if rank(original) != rank(glance) or original.path.suffix != path.suffix:
            reasons[path] = f"seems to be another form of {draft.short(original.path)}"
            continue
        twin = by_digest.setdefault(glance.digest, path)
        if twin != path:
            reasons[path] = f"has the same signal as {draft.short(twin)}"
    draft.leave_out(reasons)


def leave_out_odd_channels(draft: Draft) -> None:
    """Only channels that all files have are used, so one odd file would cost everyone theirs."""
    layouts = {glance.path: frozenset(map(channel_key, glance.eeg)) for glance in draft.glances}
    counts = Counter(layouts.values())
    usual = max(counts, key=lambda layout: (counts[layout], len(layout)))
    example = next(glance for glance in draft.glances if layouts[glance.path] == usual)
    reasons = {}
    for glance in draft.glances:
        shared = len(layouts[glance.path] & usual)
        if not glance.recording.channels and len(glance.eeg) != len(usual):
            reasons[glance.path] = f"has {len(glance.eeg)} unnamed channels, not {len(usual)}"
        elif shared < len(usual) / 2:
            reasons[glance.path] = (
                f"has only {shared} of the usual {len(usual)} channels: it has "
                f"{listing(glance.eeg, 8)}"
            )
    draft.leave_out(reasons)
    common = frozenset.intersection(*(layouts[glance.path] for glance in draft.glances))
    if odd := [glance.path for glance in draft.glances if layouts[glance.path] != usual]:
        names = [name for name in example.eeg if channel_key(name) in common]
        draft.check(
            "channels",
            f"{listing(map(draft.short, odd), 3)}: other channels than in the rest. Only the "
            f"{len(names)} that all files have are used: {listing(names)}.",
        )
