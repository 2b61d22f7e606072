"""Ridge regression on the classes, with a penalty that does not depend on the features' scale."""

from sklearn.linear_model import RidgeClassifier

from mitransfer.stages.classify._classifiers import fit_and_predict
from mitransfer.stages.task import Prediction, Task


def ridge(task: Task, penalty: float) -> Prediction:
    """Minimise mean_i |x_i B + b - y_i|^2 + penalty v |B|^2, where v is the total variance.

    The features x are (trials, features), and y is +1 for a trial's class and -1 for the others.
    """
    features = task.source_features
    total_variance = features.var(axis=0).sum() or 1
    return fit_and_predict(task, RidgeClassifier(penalty * total_variance * len(features)))
