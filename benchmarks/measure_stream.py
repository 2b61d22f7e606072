"""A stream's time per trial in a long session, compared with predicting the session offline."""

import pickle
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

import mitransfer
from mitransfer.arrays import Array

CHANNELS, SAMPLES, SOURCES, SOURCE_TRIALS = 22, 750, 8, 144
SESSION, CALIBRATION, SPAN = 3000, 10, 100
STARTS = (CALIBRATION, 400, SESSION - SPAN)


def rows(data: Path | None) -> Iterator[list[str]]:
    """The session is always simulated, because none of the test recordings is this long."""
    spans = [f"Trials {start + 1} to {start + SPAN} (ms)" for start in STARTS]
    header = ["Method", *spans, "99th percentile (ms)", "Offline (ms)", "Speed-up"]
    header += ["Early `learn` (ms)", "Late `learn` (ms)", "MB at 500 and at the end"]
    yield from (header, ["---"] * len(header))
    sessions = [list(_trials(seed, SOURCE_TRIALS)) for seed in range(SOURCES)]
    sources = [np.array([np.cov(trial) for trial, _ in session]) for session in sessions]
    labels = [[label for _, label in session] for session in sessions]
    for name in ("RA", "EA-CSP", "Auto"):
        model = mitransfer.method(name).fit(sources, labels)
        live, times, learning, sizes, seen = model.stream(), [], [], [], []
        for index, (trial, label) in enumerate(_trials(SOURCES, SESSION)):
            times.append(_milliseconds(partial(live.predict, trial)))
            seen.append(np.cov(trial))
            if index + 1 in (500, SESSION):
                sizes.append(f"{len(pickle.dumps(live)) / 1e6:.1f}")
            if index < CALIBRATION or index == SESSION - 1:
                learning.append(_milliseconds(partial(live.learn, label)))
        medians = [np.median(times[start : start + SPAN]) for start in STARTS]
        # The fastest alternative to a stream is offline, on covariances, with memoised sources.
        again = min(_milliseconds(partial(model.predict, np.array(seen))) for _ in range(2))
        yield [
            name,
            *(f"{value:.1f}" for value in (*medians, np.percentile(times, 99))),
            f"{again:.0f}",
            f"{again / medians[-1]:.0f}x",
            f"{np.median(learning[:-1]):.0f}",
            f"{learning[-1]:.0f}",
            ", ".join(sizes),
        ]


def _trials(seed: int, count: int) -> Iterator[tuple[Array, int]]:
    random = np.random.default_rng(seed)
    mixing = np.eye(CHANNELS) + 0.1 * random.normal(size=(CHANNELS, CHANNELS))
    for label in random.permutation(np.arange(count) % 2):
        signal = random.normal(size=(CHANNELS, SAMPLES))
        signal[label] *= 0.9
        yield mixing @ signal, label


def _milliseconds(call: Callable[[], object]) -> float:
    """The CPU time of this process, which other programs disturb less than the wall time."""
    start = time.process_time()
    call()
    return 1000 * (time.process_time() - start)
