"""A linear support vector machine."""

from sklearn.svm import SVC, LinearSVC

from mitransfer.stages.classify._classifiers import fit_and_predict
from mitransfer.stages.task import Prediction, Task

# LIBSVM's time grows with the square of the trials, and LIBLINEAR's with their number.
MOST_FOR_LIBSVM = 3000


def svm(task: Task, C: float = 1) -> Prediction:
    """Scores (trials, classes): the softmax of the margins w' x + b, for features x (features,).

    For two classes y = +1 or -1, w and b minimise |w|^2 / 2 + C sum_i max(0, 1 - y_i (w' x_i + b)).
    More classes are taken in pairs. Above `MOST_FOR_LIBSVM` trials they are taken one against the
    rest, and b is penalised too.
    """
    if len(task.labels) <= MOST_FOR_LIBSVM:
        classifier = SVC(kernel="linear", C=C)
    else:
        classifier = LinearSVC(C=C, loss="hinge", max_iter=10_000, random_state=0)
    return fit_and_predict(task, classifier)
