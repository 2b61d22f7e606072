"""From the values of a trigger line to cues."""

import numpy as np

from mitransfer.arrays import Array
from mitransfer.io.recording import Cues, run_starts

Step = tuple[int, float]  # sample and code


def stim_cues(values: Array, biosemi: bool = False) -> Cues:
    """A cue for each step to a value other than zero, up or down, however short.

    A code that comes on top of other bits, or of an idle level, is a cue under both of its values:
    1 over a held 256 is 257 and 1. Where the other bits go and the code stays, there is no cue.
    """
    values = np.nan_to_num(values, posinf=0, neginf=0)
    # BioSemi keeps the amplifier's state above the sixteen trigger bits.
    codes = values.astype(np.int64) & 0xFFFF if biosemi else np.round(values, 3)
    if not len(codes) or np.any(codes % 1) or np.abs(codes).max() >= 2**32:
        return Cues.from_codes(codes)
    starts = run_starts(codes)
    levels, lengths = codes[starts].astype(np.int64), np.diff(starts, append=len(codes))
    settled = ~_in_passing(levels, lengths)
    starts, levels, lengths = starts[settled], levels[settled], lengths[settled]
    steps = _steps(starts, levels)
    if (above_idle := _without_idle_level(levels, lengths)) is not None:
        steps |= _steps(starts, above_idle)
    ordered = sorted(steps)
    return Cues.of((sample for sample, _ in ordered), (code for _, code in ordered))


def _in_passing(levels: Array, lengths: Array) -> Array:
    """Levels of one sample on the way between two others, as when bits do not switch together."""
    before, level, after = levels[:-2], levels[1:-1], levels[2:]
    brief = (lengths[1:-1] == 1) & (level != 0)
    by_bits = (level & ~(before | after) == 0) & (before & after & ~level == 0)
    by_size = (np.minimum(before, after) < level) & (level < np.maximum(before, after))
    held = ((lengths[:-2] > 1) | (before == 0)) & ((lengths[2:] > 1) | (after == 0))
    pulsed = np.isin(level, level[brief & (before == after)])
    passing = np.zeros(len(levels), dtype=bool)
    passing[1:-1] = brief & (by_bits | by_size) & held & ~pulsed
    return passing


def _without_idle_level(levels: Array, lengths: Array) -> Array | None:
    """The codes that were sent, if the line rests at another level than zero."""
    values, index = np.unique(levels, return_inverse=True)
    idle = values[np.argmax(np.bincount(index, lengths))]
    if idle == 0 or np.mean(levels == idle) < 0.2 or np.mean(levels == 0) > 0.1:
        return None
    active = (levels != idle) & (levels != 0)
    # A line whose bits are all set at rest, as 255, sends a code by clearing them.
    inverted = idle >= 15 and idle & (idle + 1) == 0 and np.all(levels[active] > idle // 2)
    sent = np.where(active, np.abs(levels - idle) if inverted else levels - idle, 0)
    return sent if np.all(sent[active] > 0) and not np.isin(sent[active], values).any() else None


def _steps(starts: Array, levels: Array) -> set[Step]:
    parts = _independent_parts(levels)
    steps: set[Step] = set()
    for part in parts:
        begins = (np.diff(part, prepend=0) != 0) & (part != 0)
        for codes in (part, levels):
            steps.update(zip(starts[begins].tolist(), codes[begins].tolist(), strict=True))
    return steps


def _independent_parts(levels: Array) -> list[Array]:
    """The lower and the upper bits, if two senders share the line. Else the line as it is."""
    # A line of labels seldom rests at zero, and each of its steps is a cue.
    if levels.min() < 0 or np.mean(levels == 0) < 0.1:
        return [levels]
    for bit in range(int(levels.max()).bit_length() - 1, 1, -1):
        low = levels & ((1 << bit) - 1)
        high = levels - low
        both = (low != 0) & (high != 0)
        low_moves, high_moves = np.diff(low, prepend=0) != 0, np.diff(high, prepend=0) != 0
        together = low_moves & high_moves & (levels != 0)
        if both.any() and together.sum() <= 0.25 * both.sum():
            return [low, high]
    return [levels]
