"""Tables whose rows are trials, one below another."""

from dataclasses import dataclass

import numpy as np

from mitransfer.arrays import Array
from mitransfer.io.recording import marker_text, run_starts
from mitransfer.io.tables.timestamps import restarts
from mitransfer.names import name_key

_LONGEST_TRIAL_SECONDS = 30


@dataclass
class Trials:
    """Where the trials lie in a table that stacks them one below the other."""

    starts: Array  # rows
    lengths: Array
    # Samples from each trial's first row to its cue, if the time column starts again in each.
    leads: Array | None

    def hold(self, values: Array) -> bool:
        """Whether `values` change only from one trial to the next."""
        inside = np.setdiff1d(run_starts(values), self.starts)
        return all(
            name_key(marker_text(values[row])) == name_key(marker_text(values[row - 1]))
            for row in inside
        )

    @property
    def cue_rows(self) -> Array:
        """The row of each trial's cue: its first, unless the time column says otherwise."""
        return self.starts if self.leads is None else self.starts + self.leads

    def cut(self, data: Array) -> tuple[Array, int]:
        """(trials, channels, samples) from (channels, rows), and the sample of the cue.

        Trials are aligned on their cues and get the median extent. What one lacks of it is NaN.
        """
        leads = self.cue_rows - self.starts
        lead = int(np.quantile(leads, 0.5, method="higher"))
        length = lead + int(np.quantile(self.lengths - leads, 0.5, method="higher"))
        rows = self.cue_rows[:, None] - lead + np.arange(length)
        inside = (rows >= self.starts[:, None]) & (rows < (self.starts + self.lengths)[:, None])
        trials = np.where(inside, data[:, np.where(inside, rows, 0)], np.nan)
        return np.ascontiguousarray(trials.swapaxes(0, 1)), lead


def find_trials(
    numbers: Array | None, times: Array | None, sfreq: float, certain: bool
) -> Trials | None:
    """From trial `numbers`, or else `times` in any unit. `certain`: the study names the column."""
    if times is not None:
        times = _without_gaps(times)
    again = restarts(times) if times is not None else np.array([], int)
    if numbers is not None and (certain or len(set(numbers)) > 1):
        starts, count = run_starts(numbers), len(numbers)
    elif times is not None and (len(again) or times[0] < 0):
        starts, count = np.r_[0, again], len(times)
        # A counter that wraps around does so every second or two, and seldom at the last row.
        lengths = np.diff(starts, append=count)
        if times[0] >= 0 and np.median(lengths) <= 256 and lengths[0] != lengths[-1]:
            return None
    else:
        return None
    lengths = np.diff(starts, append=count)
    seconds = np.median(lengths) / sfreq
    timed = times is not None and np.isin(starts[1:], again).all()
    # Numbers that change every second or faster count an amplifier's buffers.
    if not certain and (seconds > _LONGEST_TRIAL_SECONDS or (seconds <= 1 and not timed)):
        return None
    if times is None or not timed:
        return Trials(starts, lengths, None)
    if (step := np.mean(np.delete(np.diff(times), starts[1:] - 1))) <= 0:
        return Trials(starts, lengths, None)
    leads = np.rint(-times[starts] / step).astype(int)
    # Rows that are counted from 1, or stamps of the day, say nothing of the cue.
    from_cue = (leads != -1) & (leads > -_LONGEST_TRIAL_SECONDS * sfreq)
    return Trials(starts, lengths, leads * from_cue)


def _without_gaps(times: Array) -> Array | None:
    """A missing time is counted back from the next, so that a trial keeps its first row."""
    known = np.flatnonzero(np.isfinite(times))
    if len(known) < 2:
        return None
    step = np.median(np.diff(times[known]) / np.diff(known))
    rows = np.arange(len(times))
    following = known[np.minimum(np.searchsorted(known, rows), len(known) - 1)]
    return np.asarray(times[following] - step * (following - rows))
