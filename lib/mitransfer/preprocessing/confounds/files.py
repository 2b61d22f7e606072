"""The file of one subject's measures for the confound checks, row for row with its epochs."""

import traceback
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from mitransfer.datasets.origins import Run
from mitransfer.errors import InputError
from mitransfer.io.recording import Reading
from mitransfer.preprocessing.confounds.signals import ConfoundSignals, Measures, confound_channels
from mitransfer.preprocessing.cues.markers import class_cues
from mitransfer.preprocessing.epoch_files import SubjectEpochs
from mitransfer.preprocessing.epochs import Block
from mitransfer.preprocessing.settings import Epoching
from mitransfer.storage import read_arrays, write_arrays

SIGNAL_CHECKS = ("eyes", "eyes-in-band", "muscle", "before-cue")
NO_SIGNAL = "The files hold covariances, and no signal."


def reason_for(error: Exception) -> str:
    """Why a check did not run. Call it where the error is caught: a surprise goes to the log."""
    if isinstance(error, InputError):
        return str(error)
    traceback.print_exc()
    return f"It failed ({type(error).__name__}); the cause is under _logs."


@dataclass
class SubjectMeasures:
    """What the confound checks measured in one subject's recordings."""

    # By block of the epochs, then by check. A check that could not run has only notes.
    blocks: dict[int, dict[str, Measures]] = field(default_factory=dict)

    @classmethod
    def make(
        cls,
        epochs: SubjectEpochs,
        runs: Iterable[Run],
        events: Mapping[str, list[str]],
        reading: Reading,
        epoching: Epoching,
    ) -> "SubjectMeasures":
        """No failure is raised, since a confound check must not stop the study."""
        made, waiting = cls(), dict(enumerate(epochs.blocks))
        reason = "A recording could not be read again."
        try:
            for run in runs:
                found = (i for i, (file, *_) in waiting.items() if file == run.file)
                if (index := next(found, None)) is not None:
                    block = waiting[index][2]
                    made.blocks[index] = _measure(run, block, events, reading, epoching)
                    del waiting[index]
        except Exception as error:
            reason = reason_for(error)
        made.blocks |= {index: _not_run(reason) for index in waiting}
        return made

    def write(self, path: Path) -> None:
        """Save the measures, in single precision."""
        entries, arrays = [], {}
        for index, checks in self.blocks.items():
            for check, measures in checks.items():
                entries.append([index, check, measures.channels, measures.notes])
                for kind in ("slow", "covariances"):
                    if (array := getattr(measures, kind)) is not None:
                        arrays[f"{index}.{check}.{kind}"] = array.astype(np.float32)
        write_arrays(path, {"entries": entries}, arrays)

    @classmethod
    def read(cls, path: Path) -> "SubjectMeasures":
        """The measures that `write` saved."""
        (meta, arrays), made = read_arrays(path), cls()
        for index, check, channels, notes in meta["entries"]:
            slow, matrices = (arrays.get(f"{index}.{check}.{k}") for k in ("slow", "covariances"))
            made.blocks.setdefault(index, {})[check] = Measures(channels, slow, matrices, notes)
        return made


def _not_run(reason: str) -> dict[str, Measures]:
    return dict.fromkeys(SIGNAL_CHECKS, Measures([], notes=[reason]))


def _measure(
    run: Run, block: Block, events: Mapping[str, list[str]], reading: Reading, epoching: Epoching
) -> dict[str, Measures]:
    if block.sfreq is None:
        return _not_run(NO_SIGNAL)
    recording = run.read()
    if recording.form == "continuous":
        onsets = np.rint(np.array(block.seconds, dtype=float) * block.sfreq).astype(int)
    else:
        onsets = class_cues(recording, events, reading.cues).onsets
    channels = confound_channels(recording, reading)
    signals = ConfoundSignals(recording, block.sfreq, onsets, channels, epoching)
    measured = {}
    for check in SIGNAL_CHECKS:
        try:
            measured[check] = getattr(signals, check.replace("-", "_"))()
        except Exception as error:
            measured[check] = Measures([], notes=[reason_for(error)])
    return measured
