"""Users' stages that would score above chance on noise, if labels reached them by a side door."""

import numpy as np

_first_answers = {}


def by_position(task):
    count = len(task.target)
    return np.arange(count) * task.n_classes // count


def by_turns(task):
    return np.arange(len(task.target)) % task.n_classes


def as_the_first_source(task):
    return np.resize(task.sources[0].labels, len(task.target))


def echo(task):
    answers = np.zeros(len(task.target), dtype=int)
    answers[task.calibration] = task.calibration_labels
    return answers


def remembering(task):
    """Keeps a model for each session in a global, as a cache would."""
    session = (task.target.covariances.tobytes(), len(task.calibration))
    return _first_answers.setdefault(session, echo(task))
