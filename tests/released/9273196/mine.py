"""A user's own stages, which import and use what the examples in the docstrings do."""

from dataclasses import replace

import numpy as np

from mitransfer.stages.task import Domain, Prediction, Source, Task


def log_powers(task):
    def with_powers(session):
        assert isinstance(session, Domain)
        powers = np.diagonal(session.covariances, axis1=1, axis2=2)
        return replace(session, features=np.log(powers))

    return task.map(with_powers)


def band_powers(task):
    """After `filter_bank`. It builds its sessions and its task anew."""

    def fields(session):
        assert session.sfreq and (session.rest is None or len(session.rest) == len(session))
        powers = np.diagonal(session.bands, axis1=2, axis2=3).reshape(len(session), -1)
        kept = {name: getattr(session, name) for name in ("subject", "channels", "covariances")}
        return {**kept, "features": np.log(powers)}

    first, *others = task.sources
    sources = [Domain(**fields(first)).labelled(first.labels)]
    sources += [Source(**fields(source), labels=source.labels) for source in others]
    return Task(
        sources=tuple(sources),
        target=Domain(**fields(task.target)),
        n_classes=task.n_classes,
        calibration=task.calibration,
        calibration_labels=task.calibration_labels,
        online=task.online,
        seed=task.seed,
    )


def nearest_mean(task):
    features = np.concatenate([source.features for source in task.sources])
    labels = np.concatenate([source.labels for source in task.sources])
    means = np.array([features[labels == label].mean(axis=0) for label in range(task.n_classes)])
    nearness = np.exp(-np.linalg.norm(task.target.features[:, None] - means, axis=2))
    prediction = Prediction(nearness / nearness.sum(axis=1, keepdims=True), task)
    assert (prediction.labels == nearness.argmax(axis=1)).all()
    assert prediction.task is task and prediction.follower is None
    return prediction.scores
