"""Trials that are marked more than once: by an echo, or at their start and their end.

Gaps between cues of different classes surely lie between trials, so they are the yardstick.
Each rule takes times in seconds and classes, and says which cues to leave out.
"""

from functools import partial
from math import comb

import numpy as np

from mitransfer.arrays import Array
from mitransfer.io.recording import Cues
from mitransfer.preprocessing.settings import Notes

_BOUNCE_SECONDS = 0.25  # no trial is this short
_ECHO_SECONDS = 1.5
_LONGEST_TRIAL_SECONDS = 15
_LONGEST_SHUFFLED_RUN = 6  # a median run of more cues of one class is a design in blocks
_CHANCE = 1e-3


def once_each(cues: Cues, sfreq: float, window_end: float, notes: Notes) -> Cues:
    """The first cue of each trial, with a warning if there were others."""
    onsets, classes = cues.onsets, np.array(cues.markers)
    quick = partial(_echoes, longest=_ECHO_SECONDS, sure=_ECHO_SECONDS)
    slow = partial(_echoes, longest=_LONGEST_TRIAL_SECONDS, sure=window_end)
    delays: list[float] = []
    # Pairs are sought again after the echoes, since a start and an end may each have one.
    for rule in (_ends, _bounces, quick, _ends, slow):
        if len(onsets) < 3:
            break
        extra = rule(onsets / sfreq, classes)
        delays += (np.diff(onsets)[extra[1:]] / sfreq).tolist()
        onsets, classes = onsets[~extra], classes[~extra]
    if delays:
        notes.warn(
            f"markers come twice in a trial, in pairs about {np.median(delays):.2g} s apart, so "
            f"its {len(cues.markers)} cues count as {len(onsets)} trials. Times count from the "
            "first of a pair. If the task begins at the second, move `window`; if each is a trial, "
            "set `merge_repeats: false`."
        )
    elif _may_be_pairs(classes):
        notes.warn(
            "the cues of each class come in pairs. Each counts as a trial, which "
            "is wrong if a trial is marked twice. If so, give its cues in a table of events."
        )
    return Cues(onsets, classes.tolist())


def _runs(classes: Array) -> list[Array]:
    """The indices of each stretch of cues of one class."""
    return np.split(np.arange(len(classes)), np.flatnonzero(classes[1:] != classes[:-1]) + 1)


def _in_blocks(classes: Array) -> bool:
    return bool(np.median([len(run) for run in _runs(classes)]) > _LONGEST_SHUFFLED_RUN)


def _may_be_pairs(classes: Array) -> bool:
    lengths = [len(run) for run in _runs(classes)]
    return len(lengths) >= 5 and np.gcd.reduce(lengths) == 2 and not _in_blocks(classes)


def _bounces(times: Array, classes: Array) -> Array:
    return np.r_[False, (classes[1:] == classes[:-1]) & (np.diff(times) < _BOUNCE_SECONDS)]


def _echoes(times: Array, classes: Array, longest: float, sure: float) -> Array:
    """Cues that follow one of their class far sooner than trials follow one another.

    Beyond `sure` seconds, or half the gap between trials, they must be too many for chance.
    """
    gaps, same = np.diff(times), classes[1:] == classes[:-1]
    if same.all() or _in_blocks(classes):
        short = same & (gaps < min(_ECHO_SECONDS, 0.3 * np.quantile(gaps, 0.75)))
    else:
        shortest = np.quantile(gaps[~same], 0.05, method="lower")
        short = same & (gaps < min(longest, 0.75 * shortest))
        count = int(short.sum())
        if comb(int(same.sum()), count) / comb(len(gaps), count) > _CHANCE:
            short &= gaps < min(sure, 0.55 * shortest)
    chains = [chain for chain in _runs(short) if short[chain[0]]]
    # Several short gaps on end are a block of quick trials.
    blocks = [c for c in chains if len(c) > 1 and gaps[c].sum() > _ECHO_SECONDS]
    for chain in chains if 2 * len(blocks) >= len(chains) else blocks:
        short[chain] = False
    return np.r_[False, short]


def _ends(times: Array, classes: Array) -> Array:
    """The second cue of each pair, if the cues come in pairs, whatever their distance."""
    extra, runs = np.zeros(len(times), dtype=bool), _runs(classes)
    even = [run for run in runs if len(run) % 2 == 0]
    gaps = np.diff(times)
    delay = np.median([gaps[run[0]] for run in even]) if even else gaps[0]
    firsts = np.concatenate([_pair_starts(run, gaps, delay) for run in runs])
    firsts = firsts[gaps[firsts] < 2 * delay + 1]
    lone = np.setdiff1d(np.arange(len(times)), np.r_[firsts, firsts + 1])
    if len(firsts) < 4 or len(lone) > 1 + len(firsts) / 5 or delay > _LONGEST_TRIAL_SECONDS:
        return extra
    within, between = gaps[firsts], gaps[firsts[firsts + 1 < len(gaps)] + 1]
    alternate = within.max() < 0.8 * between.min() or between.max() < 0.8 * within.min()
    if len(firsts) >= 8:
        # Rests between blocks lengthen a few of the gaps.
        alternate |= np.quantile(between, 0.8) < 0.8 * within.min()
    if not (alternate and len(lone) <= len(firsts) / 5) and not _even_by_design(runs, classes):
        return extra
    extra[firsts + 1] = True
    # A cue without its partner counts only where its neighbour shows that it opens a trial.
    pause = np.median(between)
    for cue in lone:
        off = gaps[cue - 1] - pause if cue else abs(gaps[0] - pause - delay)
        extra[cue] = delay > _ECHO_SECONDS and off > delay / 2
    return extra


def _pair_starts(run: Array, gaps: Array, delay: float) -> Array:
    """The first cue of each pair in a run. In an odd run, the cue that fits worst is alone."""
    if len(run) % 2 == 0:
        return run[::2]
    # Rounding makes ties of equal gaps. Then the file began within a trial, or ended within one.
    misfit = np.round(np.abs(gaps[run[:-1]] / delay - 1), 1)
    costs = np.r_[0, np.cumsum(misfit[::2] - misfit[1::2])]
    opens_file = run[0] == 0 and run[-1] < len(gaps)
    best = np.flatnonzero(costs < costs.min() + 0.05)[0 if opens_file else -1]
    return np.delete(run, 2 * best)[::2]


def _even_by_design(runs: list[Array], classes: Array) -> bool:
    """Whether too many runs are even for shuffled trials, of whose runs a third at most are."""
    lengths = [len(run) for run in runs]
    even = [length for length in lengths if length % 2 == 0]
    if len(set(even)) < 2 or np.gcd.reduce(even) != 2 or _in_blocks(classes):
        return False
    # The first and the last run may be cut short by the file.
    total = len(even) + sum(length % 2 for length in lengths[1:-1])
    ways = sum(comb(total, n) * 2 ** (total - n) for n in range(len(even), total + 1))
    return ways / 3**total < 5 * _CHANCE
