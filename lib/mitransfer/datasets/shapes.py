"""How large a subject's recordings are, as far as is known without reading one.

Shapes serve to estimate time and memory. No result depends on them.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from mitransfer.datasets.moabb.facts import Facts, moabb_table

_PAUSE_SECONDS = 4  # between the tasks of a published data set
# What is assumed of a user's files, whose size alone is known.
_TYPICAL_CHANNELS, _TYPICAL_TRIAL_SAMPLES, _TYPICAL_TRIAL_SECONDS = 64, 500, 6
_FEWEST_TRIALS, _MOST_TRIALS = 40, 300
_TWO_BYTES_A_VALUE = (".edf", ".gdf", ".eeg", ".dat", ".mat", ".gz")


@dataclass(frozen=True)
class Shape:
    """Of one subject."""

    sessions: int
    trials: float  # in a session, of all classes
    classes: int | None  # None where any trial may be of an experiment's classes
    channels: int
    sfreq: float
    trial_seconds: float  # from one cue to the next
    sessions_read: float = 0  # what its reader holds at once besides, in the sizes of a session

    @property
    def session_values(self) -> float:
        """The number of samples in all channels of one session."""
        return self.trials * self.trial_seconds * self.sfreq * self.channels

    @property
    def values(self) -> float:
        """The number of samples in all channels and sessions."""
        return self.sessions * self.session_values

    def keeping(self, channels: int) -> "Shape":
        """With so many of its channels, or with 0 all. The others are still read."""
        if not 0 < channels < self.channels:
            return self
        read = max(1, self.sessions_read) * self.channels / channels
        return replace(self, channels=channels, sessions_read=read)

    def trials_of(self, classes: int) -> float:
        """The number of trials in a session that belong to so many of its classes."""
        return self.trials * min(1, classes / (self.classes or classes))


BBCI_SHAPES = {
    "IV-1": Shape(1, 200, 2, 59, 100, 4 + _PAUSE_SECONDS, 1),
    "III-IVa": Shape(1, 280, 2, 118, 100, 3.5 + _PAUSE_SECONDS, 1),
}


def moabb_shape(facts: Facts, sessions: int, runs: int) -> Shape:
    """`runs` is the number that a study keeps of each session, or 0 for all."""
    listed, classes = _moabb_shapes()[facts.name], len(facts.events)
    share = min(1, runs / listed["runs"]) if runs else 1
    return Shape(
        sessions,
        listed["trials"] * classes * share,
        classes,
        listed["channels"],
        moabb_table("channels")[facts.name]["sfreq"],
        facts.interval[1] - facts.interval[0] + _PAUSE_SECONDS,
        facts.sessions / share,
    )


@cache
def _moabb_shapes() -> dict[str, dict[str, int]]:
    """The `trials` of a class in a session, the `runs` of a session, and the `channels`.

    They follow MOABB's summary table: its total of trials, spread evenly, or 100 where it has none.
    Its number for each class is taken where that total counts trials several times.
    """
    path = Path(__file__).with_name("moabb") / "moabb_shapes.json"
    return json.loads(path.read_text(encoding="utf-8"))


def guessed_shape(
    sizes: Mapping[Path, int], sessions: int, channels: int, covariances: bool
) -> Shape:
    """A typical shape for files of these sizes in bytes, which errs on the high side.

    `channels` is 0 if the study does not name them.
    """
    values = sum(
        size / (2 if path.suffix.lower() in _TWO_BYTES_A_VALUE else 4)
        for path, size in sizes.items()
    )
    channels = channels or _TYPICAL_CHANNELS
    samples = values / sessions / channels
    if covariances:
        trials = max(_FEWEST_TRIALS, samples / channels)
    else:
        # A larger file has a higher sampling rate sooner than it has more trials.
        trials = min(max(_FEWEST_TRIALS, samples / _TYPICAL_TRIAL_SAMPLES), _MOST_TRIALS)
    sfreq = samples / trials / _TYPICAL_TRIAL_SECONDS
    return Shape(sessions, trials, None, channels, sfreq, _TYPICAL_TRIAL_SECONDS)
