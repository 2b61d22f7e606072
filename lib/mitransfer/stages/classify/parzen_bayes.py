"""The naive Bayesian Parzen window classifier (Ang et al. 2012, section 2.4)."""

from mitransfer.stages.classify._classifiers import fit_and_predict
from mitransfer.stages.classify._parzen import ParzenBayes
from mitransfer.stages.task import Prediction, Task


def parzen_bayes(task: Task) -> Prediction:
    """Scores (trials, classes) in proportion to p(k) prod_j p(x_j | k), over the features j.

    p(x_j | k) is the mean of Gaussians centred on the sources' trials of class k. The features are
    taken to be independent, so it suits a few selected ones.
    """
    return fit_and_predict(task, ParzenBayes())
