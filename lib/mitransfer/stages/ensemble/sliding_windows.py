"""A model for each of several overlapping windows, and a vote (Gaur et al. 2021)."""

from mitransfer.stages.ensemble._windows import cut_task, fuse_windows, spread_windows
from mitransfer.stages.task import Prediction, Remainder, Task


def sliding_windows(
    task: Task, remainder: Remainder, windows: int, length: float | None, vote: str
) -> Prediction:
    """Scores (trials, classes): a `vote` between `windows` models, each of `length` seconds.

    The later stages learn from one window of the sources, and predict the same of the target. The
    vote counts each class's longest run of windows or all its windows, or takes the mean score.
    """
    parts = [cut_task(task, window) for window in spread_windows(windows, length)]
    return fuse_windows([remainder(part) for part in parts], vote)
