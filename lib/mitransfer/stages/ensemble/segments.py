"""One model for all overlapping windows of a trial, and a vote (Padfield et al. 2021)."""

from dataclasses import replace

from mitransfer.stages.ensemble._windows import cut_task, fuse_windows, spread_windows
from mitransfer.stages.task import Prediction, Remainder, Task


def segments(
    task: Task, remainder: Remainder, windows: int, length: float | None, vote: str
) -> Prediction:
    """Scores (trials, classes): a `vote` between the target's `windows`, each of `length` seconds.

    The later stages learn from all windows of the sources, and predict each of the target's. Each
    window of a source session is a session to them, as each window of the target is.
    """
    parts = [cut_task(task, window) for window in spread_windows(windows, length)]
    sources = tuple(part.sources[index] for index in range(len(task.sources)) for part in parts)
    return fuse_windows([remainder(replace(part, sources=sources)) for part in parts], vote)
