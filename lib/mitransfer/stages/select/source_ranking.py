"""Keep the source subjects whose SVM does best on the calibration trials."""

from mitransfer.stages.select._source_svms import (
    source_accuracies,
    statistics_without,
    sufficient_statistics,
)
from mitransfer.stages.task import Prediction, Remainder, Task

__all__ = ["source_ranking", "statistics_without", "sufficient_statistics"]


def source_ranking(task: Task, remainder: Remainder, n_sources: int | None) -> Prediction:
    """Run the later stages on the `n_sources` most similar subjects (Wei et al. 2023, III-C).

    A subject's similarity is the accuracy on the target of a linear SVM trained on its features
    (trials, features). Of equally good subjects the earlier are kept.
    """
    accuracies = source_accuracies(task, remainder)
    chosen = sorted(accuracies, key=lambda subject: -accuracies[subject])[:n_sources]
    return remainder(task.only(chosen).noting(sources=chosen))
