"""Keep the features that a forest finds important (after Hou et al. 2021)."""

from dataclasses import replace
from functools import partial

import numpy as np
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.preprocessing import StandardScaler

from mitransfer.arrays import Array
from mitransfer.seeds import generator
from mitransfer.stages.task import AnyDomain, Task


def tree_selection(task: Task, trees: int) -> Task:
    """Keep the columns of the features (trials, features) that are of mean importance or more.

    Importance is the fall in Gini impurity, over `trees` extremely randomised trees of the sources.
    """
    seed = int(generator(task.seed, "tree_selection").integers(2**32))
    # The trees compute in single precision, and take a feature of a tiny range for a constant.
    scaled = StandardScaler().fit_transform(task.source_features)
    forest = ExtraTreesClassifier(trees, random_state=seed).fit(scaled, task.labels)
    importances = forest.feature_importances_
    # If all are equal, rounding may put their mean above them.
    kept = np.flatnonzero(importances >= min(importances.mean(), importances.max()))
    return task.noting(n_features=len(kept)).map_trials(partial(_with_only, kept))


def _with_only(kept: Array, domain: AnyDomain) -> AnyDomain:
    return replace(domain, features=domain.x[:, kept])
