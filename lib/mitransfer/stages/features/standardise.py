"""Z-score each feature, in the pooled sources and in the target separately."""

from sklearn.preprocessing import StandardScaler

from mitransfer.stages.task import Task


def standardise(task: Task) -> Task:
    """Features (trials, features) become (x - mean) / standard deviation, column by column."""
    sources = StandardScaler().fit_transform(task.source_features)
    target = StandardScaler().fit_transform(task.target.x)
    return task.with_features(sources, target)
