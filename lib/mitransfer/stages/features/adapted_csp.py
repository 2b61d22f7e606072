"""CSP that avoids the directions whose power differs between the sources and the target.

After the transfer CSP of Wang et al. 2021. The form of the penalty is ours.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.linalg import eigh

from mitransfer.arrays import Array
from mitransfer.geometry.csp import against_the_rest, group_sizes
from mitransfer.stages._class_means import class_means
from mitransfer.stages.classify.lda import lda
from mitransfer.stages.features.csp import with_log_variances
from mitransfer.stages.task import Prediction, Remainder, Task

# Of equally good ones the first is taken, so the middle leads.
PENALTIES = (0.1, 0.03, 0.3, 0.01, 1)


def adapted_csp(task: Task, remainder: Remainder, pairs: int, penalty: float | None) -> Prediction:
    """Run the later stages on relative log variances (trials, filters), as in `CSP-relative`.

    The filters maximise w' A w / w' (A + B + penalty |T - S|) w, with `pairs` for each class. A and
    B are the sources' class means, S is their mean and T the target's, all of unit-trace
    covariances. A `penalty` of None is chosen from `PENALTIES` by the evaluation's scorer.
    """
    if penalty is None:
        penalty = max(PENALTIES, key=lambda tried: remainder.judge(task, _Candidate(pairs, tried)))
    return remainder(_with_features(task, pairs, penalty).noting(penalty=penalty))


@dataclass(frozen=True)
class _Candidate:
    """A penalty, judged with LDA. The filters are made anew, so no held-out label shapes them."""

    pairs: int
    penalty: float

    def __call__(self, task: Task) -> Prediction:
        return lda(_with_features(task, self.pairs, self.penalty), shrinkage=False)


def _with_features(task: Task, pairs: int, penalty: float) -> Task:
    means, matrices = class_means(task, unit_trace=True), task.target.covariances
    target = np.mean(matrices / np.trace(matrices, axis1=1, axis2=2)[:, None, None], axis=0)
    filters = penalised_filters(means, penalty * shift(means.mean(axis=0), target), pairs)
    featured = task.map(partial(with_log_variances, filters, True))
    return featured.showing(filters=filters, class_means=means)


def shift(source: Array, target: Array) -> Array:
    """|T - S| (channels, channels), the absolute value being taken where S is the identity.

    For every filter w, w' |T - S| w is at least |w' T w - w' S w|.
    """
    ratios, directions = eigh(target, source)
    patterns = source @ directions
    return (patterns * np.abs(ratios - 1)) @ patterns.T


def penalised_filters(means: Array, penalty: Array, pairs: int) -> Array:
    """Unit filters (channels, filters) that maximise w' A w / w' (A + B + penalty) w.

    A and B are a class and the mean of the rest, each way round. No penalty gives `csp`'s filters.
    """
    for_class, for_rest = group_sizes(means.shape[1], pairs)
    groups = []
    for of_class, of_rest in against_the_rest(means):
        for wanted, count in ((of_class, for_class), (of_rest, for_rest)):
            _, vectors = eigh(wanted, of_class + of_rest + penalty)
            groups.append(vectors[:, ::-1][:, :count])
    filters = np.hstack(groups)
    return filters / np.linalg.norm(filters, axis=0)
