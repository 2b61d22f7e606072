"""One model for all overlapping windows of a trial, and a vote (Padfield et al. 2021)."""

from dataclasses import replace

from mitransfer.stages.ensemble._windows import cut_to_window, fuse_windows, spread_windows
from mitransfer.stages.task import Prediction, Remainder, Task


def segments(
    task: Task, remainder: Remainder, windows: int, length: float | None, vote: str
) -> Prediction:
    """Scores (trials, classes): a `vote` between the target's `windows`, each of `length` seconds.

    The later stages learn from all windows of the sources, and predict each of the target's. Each
    window of a source session is a session to them, as each window of the target is.
    """
    spread = spread_windows(windows, length)
    sources = tuple(cut_to_window(source, window) for source in task.sources for window in spread)
    predictions = [
        remainder(replace(task, sources=sources, target=cut_to_window(task.target, window)))
        for window in spread
    ]
    return fuse_windows(spread, predictions, vote)
