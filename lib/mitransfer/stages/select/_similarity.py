"""How well each source subject alone predicts the target (Wei et al. 2023, section III-C)."""

from mitransfer.arrays import Array
from mitransfer.stages.classify.svm import svm
from mitransfer.stages.select._source_svms import predicted_labels
from mitransfer.stages.task import Remainder, Task


def source_accuracies(task: Task, remainder: Remainder) -> dict[str, float]:
    """By subject, the accuracy of a linear SVM trained on that subject's features alone."""
    pooled = task.still_pooled
    if not pooled or "weights" not in pooled.values:
        return {subject: remainder.judge(task.only([subject]), svm) for subject in task.subjects}
    trained = zip(pooled.values["subjects"].tolist(), pooled.values["weights"], strict=True)
    return {
        subject: _accuracy(task.only([subject]), weights, remainder) for subject, weights in trained
    }


def _accuracy(task: Task, weights: Array, remainder: Remainder) -> float:
    def predict(shown: Task, _: Remainder) -> Array:
        if shown.sources is not task.sources:  # A scorer holds out some of the subject's trials.
            return svm(shown).labels
        return predicted_labels(weights, shown.target.x, task.n_classes)

    return remainder.judge_with_labels(task, predict)
