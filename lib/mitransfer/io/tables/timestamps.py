"""Columns of times: what they say, and whether they give the amplifier's rate."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
from scipy.interpolate import make_interp_spline

from mitransfer.arrays import Array
from mitransfer.io.errors import KeyedError
from mitransfer.io.recording import NO_RATE
from mitransfer.io.tables.delimited import TextTable

DAY = 86_400
UNIX_ZERO = datetime(1970, 1, 1)
_UNIX_YEARS = (1e9, 2.5e9)  # 2001 to 2049, in seconds
_COMMON_RATES = np.array(
    [
        *(100, 125, 128, 160, 200, 220, 240, 250, 256, 300, 400, 500, 512, 600),
        *(1000, 1024, 1200, 2000, 2048, 2400, 2500, 4000, 4096, 4800, 5000, 8192, 16384),
    ]
)
_RATE_RANGE = (40, 30_000)  # narrower than the factor between units of time
_TIME_OF_DAY = r"^(?:(\d+):)?(\d\d?):(\d\d(?:\.\d+)?)$"
_FEWEST_SECONDS_TO_AVERAGE = 10


def is_unix_time(seconds: float) -> bool:
    """Whether `seconds`, counted from 1970, is a plausible date for a recording."""
    return bool(_UNIX_YEARS[0] < seconds < _UNIX_YEARS[1])


def times_in(table: TextTable, name: str) -> Array:
    """Numbers as they are; dates as seconds from 1970, and times of day from midnight."""
    if table.mostly_numbers(name):
        return table.numbers(name)
    # Some programs put a comma or a third colon before the milliseconds.
    text = table.frame[name].astype("string").str.replace(",", ".")
    text = text.str.replace(r"(:\d\d:\d\d):(\d{3})$", r"\1.\2", regex=True)
    if text.dropna().head(50).str.match(_TIME_OF_DAY).mean() > 0.5:
        parts = text.str.extract(_TIME_OF_DAY).astype(float)
        seconds: Array = (3600 * parts[0].fillna(0) + 60 * parts[1] + parts[2]).to_numpy(copy=True)
        known = np.isfinite(seconds)
        seconds[known] = np.unwrap(seconds[known], period=DAY if parts[0].notna().any() else 3600)
        return seconds
    # `started` has no time zone: local time counts.
    text = text.str.replace(r"(:\d\d(?:\.\d+)?) ?(?:Z|[+-]\d\d:?\d\d)$", r"\1", regex=True)
    moments = pd.to_datetime(text, format="ISO8601", errors="coerce", utc=True)
    if moments.isna().sum() > text.isna().sum():
        dotted = bool(text.str.match(r"\d\d?\.\d\d?\.").any())
        moments = pd.to_datetime(text, format="mixed", dayfirst=dotted, errors="coerce", utc=True)
    return np.array((moments.dt.tz_localize(None) - UNIX_ZERO).dt.total_seconds(), float)


def restarts(times: Array) -> Array:
    """The rows at which the time falls back to about where it began."""
    known = np.flatnonzero(np.isfinite(times))
    if len(known) < 2:
        return np.array([], int)
    return known[:-1][np.diff(times[known]) < -0.25 * np.ptp(times[known])] + 1


def _between_bursts(steps: Array) -> float:
    """A step that recurs every 200 rows or sooner is the wait for a packet, and no pause."""
    return float(np.quantile(steps, 0.995, method="lower"))


@dataclass
class Timestamps:
    """The time column of a table."""

    seconds: Array  # at each row
    # Equal steps of a whole number, in no stated unit: milliseconds, or a count of the rows.
    may_count_rows: bool

    @classmethod
    def of(cls, table: TextTable, name: str) -> "Timestamps | None":
        """None for a column that leaves its unit in doubt."""
        values = times_in(table, name)
        known = np.flatnonzero(np.isfinite(values))
        if len(known) < max(2, 0.9 * len(values)):
            return None
        if len(known) < len(values):
            values = make_interp_spline(known, values[known], k=1)(np.arange(len(values)))
        steps = np.delete(np.diff(values), restarts(values) - 1)
        if not (steps > 0).any():
            return None
        tick = np.quantile(steps[steps > 0], 0.95, method="lower")
        steps = steps[np.abs(steps) <= max(50 * tick, 2 * _between_bursts(steps))]
        if (step := steps.mean()) <= 0:
            return None
        whole = step >= 1 and np.mean(steps == np.rint(np.median(steps))) > 0.99
        counts = bool(whole and not re.search(r"(?i)ms(ec)?\b|milli|[uµ]s\b|micro", name))
        if counts and round(step) == 1:
            return None
        if not table.mostly_numbers(name) or (is_unix_time(values[0]) and step < 2):
            return cls(values, False)
        for unit in (1, 1e3, 1e6, 1e9):
            if _RATE_RANGE[0] < unit / step < _RATE_RANGE[1]:
                return cls(values / unit, counts and not is_unix_time(values[0] / unit))
        return None

    @property
    def started(self) -> datetime | None:
        """The date of the first row, if the column holds Unix times."""
        first = float(self.seconds[0])
        return UNIX_ZERO + timedelta(seconds=first) if is_unix_time(first) else None

    @property
    def regular(self) -> bool:
        """Whether over 95 % of the steps are within half a tick of one tick."""
        steps = np.diff(self.seconds)
        return bool(np.mean(np.abs(steps - self._tick) < 0.5 * self._tick) > 0.95)

    @property
    def breaks(self) -> Array:
        """The rows that follow a pause or a new start."""
        steps = np.diff(self.seconds)
        longest = 0.1 if self.regular else max(0.5, 2 * _between_bursts(steps))
        return np.flatnonzero(np.abs(steps) > max(longest, 5 * self._tick)) + 1

    @property
    def mean_rate(self) -> float:
        """Rows per second, without the breaks."""
        return float(1 / np.delete(np.diff(self.seconds), self.breaks - 1).mean())

    @property
    def _tick(self) -> float:
        steps = np.diff(self.seconds)
        return float(np.median(steps[steps > 0]))

    @property
    def _coarse(self) -> bool:
        return self._tick > 0.9 and self.mean_rate > _RATE_RANGE[0]

    def sample_times(self) -> Array:
        """`seconds`, with the rows that share a whole second spread over it."""
        ticks = np.flatnonzero(np.diff(self.seconds)) + 1
        if not self._coarse or len(ticks) < 2:
            return self.seconds
        line = make_interp_spline(ticks, self.seconds[ticks], k=1)
        return np.asarray(line(np.arange(len(self.seconds))))

    def rate(self, warn: Callable[[str, str], None]) -> float:
        """The sampling rate that the timestamps imply. `warn` is told if it is uncertain."""
        measured = self.mean_rate
        common = float(_COMMON_RATES[np.abs(_COMMON_RATES - measured).argmin()])
        is_common = abs(measured / common - 1) < 0.005
        if self.may_count_rows and is_common:
            warn(
                f"its time column names no unit, and was taken to give {common:g} Hz. If it only "
                "counts rows, set `sfreq`.",
                "sfreq",
            )
            return common
        if self.regular and not self.may_count_rows:
            if is_common:
                return common
            # Signals are also resampled to round rates that no amplifier has.
            if abs(measured - round(measured)) < 0.01 and _RATE_RANGE[0] < measured < 2000:
                return float(round(measured))
        long_enough = len(self.seconds) > _FEWEST_SECONDS_TO_AVERAGE * common
        if is_common and long_enough and not self._coarse:
            warn(
                f"its time column jitters, and gives {common:g} Hz on average. If the amplifier's "
                "rate is another, set `sfreq`.",
                "sfreq",
            )
            return common
        raise KeyedError(NO_RATE, "sfreq")
