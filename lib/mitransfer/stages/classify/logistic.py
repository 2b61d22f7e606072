"""Logistic regression, multinomial where there are more than two classes."""

from sklearn.linear_model import LogisticRegression

from mitransfer.stages.classify._classifiers import fit_and_predict
from mitransfer.stages.task import Prediction, Task


def logistic(task: Task, C: float) -> Prediction:
    """Scores (trials, classes): the softmax of x W + b, for features x (features,).

    W and b minimise |W|^2 / 2 + C sum_i -log p(y_i | x_i) on the sources, so a larger `C` is a
    weaker penalty.
    """
    return fit_and_predict(task, LogisticRegression(C=C, max_iter=1000))
