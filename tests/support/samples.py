"""Small simulated inputs."""

from dataclasses import replace
from functools import cache

import numpy as np
from hypothesis import strategies

from mitransfer.datasets.simulator import Design, simulate
from mitransfer.evaluation.cohort import Trials
from mitransfer.evaluation.splits import Split
from mitransfer.methods.catalogue import lookup
from mitransfer.methods.method import Method
from mitransfer.methods.recipes import Recipe
from mitransfer.stages.task import Source, Task

seeds = strategies.integers(0, 10_000)
CHANNELS = ("C3", "C4", "Cz", "Fz", "Pz", "FC1", "FC2", "CP1")


def spd(seed, count, size=5, samples=20):
    signal = np.random.default_rng(seed).normal(size=(count, size, samples))
    mixed = (
        np.eye(size) + 0.3 * np.random.default_rng(seed + 1).normal(size=(size, size))
    ) @ signal
    return mixed @ mixed.swapaxes(1, 2) / samples


def source(seed, trials=24, channels=5, classes=2, effect=0.55):
    """Each class weakens one channel, under a mixing of the subject's own."""
    random = np.random.default_rng(seed)
    labels = random.permutation(np.arange(trials) % classes)
    mixing = np.eye(channels) + 0.15 * random.normal(size=(channels, channels))
    task, rest = random.normal(size=(2, trials, channels, 64))
    task[np.arange(trials), labels] *= effect
    task, rest = mixing @ task, mixing @ rest
    return Source(
        subject=str(seed),
        channels=(*CHANNELS, *map(str, range(channels)))[:channels],
        covariances=task @ task.swapaxes(1, 2) / 64,
        rest=rest @ rest.swapaxes(1, 2) / 64,
        signal=task,
        sfreq=64,
        labels=labels,
    )


def task_and_labels(seed=0, sources=3, calibration=0, **shape):
    target = source(seed + 100, **shape)
    classes = shape.get("classes", 2)
    per_class = [
        np.flatnonzero(target.labels == c)[: calibration // classes] for c in range(classes)
    ]
    known = np.sort(np.concatenate(per_class))
    task = Task(
        sources=tuple(source(seed + index, **shape) for index in range(sources)),
        target=target.unlabelled(),
        n_classes=classes,
        calibration=known,
        calibration_labels=target.labels[known],
    )
    return task, target.labels


def split_of(task, labels):
    return Split(task.sources, Trials("0", task.target.labelled(labels), np.arange(len(labels))))


def method_of(name_or_stages, **params):
    named = isinstance(name_or_stages, str)
    recipe = lookup(name_or_stages).recipe if named else Recipe.parse(name_or_stages)
    return Method.build(recipe.with_params(params).resolved)


def scaled(task, factor):
    return task.map(
        lambda d: replace(
            d,
            covariances=d.covariances * factor**2,
            rest=d.rest * factor**2,
            signal=d.signal * factor,
        )
    )


@cache
def _raw(subject, session, channels, trials, sfreq):
    design = Design(["left_hand", "right_hand"], trials, channels, sfreq, 4, 2)
    return simulate(design, 0, str(subject), str(session))


def raw(subject=1, session=1, channels=4, trials=6, sfreq=128):
    return _raw(subject, session, channels, trials, sfreq).copy()
