"""MFAR where the nearest trials are those of the same run, and features outnumber trials."""

from dataclasses import replace

import numpy as np

from support.samples import method_of, task_and_labels

CHANNELS, TRIALS, RUNS = 24, 36, 3


def with_runs(domain):
    """Each run has the electrodes a little elsewhere."""
    random = np.random.default_rng(int(domain.subject))
    mixings = np.eye(CHANNELS) + 0.08 * random.normal(size=(RUNS, CHANNELS, CHANNELS))
    mixing = np.repeat(mixings, TRIALS // RUNS, axis=0)
    moved = {
        n: mixing @ getattr(domain, n) @ mixing.swapaxes(1, 2) for n in ("covariances", "rest")
    }
    return replace(domain, **moved)


def accuracy(seed, **settings):
    task, labels = task_and_labels(seed, sources=5, channels=CHANNELS, trials=TRIALS, effect=0.5)
    return np.mean(method_of("MFAR", **settings).predict(task.map(with_runs)).labels == labels)


def test_mfar_follows_the_classes_where_a_heavy_graph_penalty_follows_the_runs():
    seeds = (0, 10, 20, 30)
    assert np.mean([accuracy(seed) for seed in seeds]) > 0.7
    assert np.mean([accuracy(seed, gamma=1) for seed in seeds]) < 0.6
