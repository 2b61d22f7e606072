"""Linear discriminant analysis."""

import numpy as np
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.neighbors import NearestCentroid

from mitransfer.stages.classify._classifiers import fit_and_predict
from mitransfer.stages.task import Prediction, Task


def lda(task: Task, shrinkage: bool) -> Prediction:
    """Scores (trials, classes): the softmax of x' S^-1 m_k - m_k' S^-1 m_k / 2 + log p_k.

    The sources' features give the class means m_k, the classes' shares p_k and the pooled
    covariance S, which with `shrinkage` is Ledoit and Wolf's. For two classes of equal size this is
    equation 12 of Li et al. 2021, which has no p_k.
    """
    if np.bincount(task.labels).max() == 1:
        # One trial per class has no covariance.
        classifier = NearestCentroid(metric="manhattan")
    elif shrinkage:
        classifier = LinearDiscriminantAnalysis(solver="lsqr", shrinkage="auto")
    else:
        classifier = LinearDiscriminantAnalysis()
    return fit_and_predict(task, classifier)
