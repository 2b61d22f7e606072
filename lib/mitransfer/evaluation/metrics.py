"""Scores from a confusion matrix. scikit-learn's checks cost more than most methods do."""

import numpy as np

from mitransfer.arrays import Array


def metrics(labels: Array, predicted: Array, n_classes: int) -> tuple[float, float, float]:
    """Accuracy, balanced accuracy and Cohen's kappa; kappa is 0 where it is undefined."""
    confusion = np.bincount(labels * n_classes + predicted, minlength=n_classes**2)
    confusion = confusion.reshape(n_classes, n_classes)
    total, per_class = len(labels), confusion.sum(axis=1)
    present = per_class > 0
    accuracy = np.trace(confusion) / total
    chance = per_class @ confusion.sum(axis=0) / total**2
    balanced = np.mean(np.diagonal(confusion)[present] / per_class[present])
    kappa = (accuracy - chance) / (1 - chance) if chance < 1 else 0
    return float(accuracy), float(balanced), float(kappa)
