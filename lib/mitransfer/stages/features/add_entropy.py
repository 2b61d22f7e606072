"""Two entropies of each channel, beside the features there are (after Hou et al. 2021)."""

from dataclasses import replace

import numpy as np
from scipy.signal import welch
from scipy.special import entr

from mitransfer.arrays import Array
from mitransfer.memoisation import memoised
from mitransfer.stages.task import AnyDomain, Task

_WELCH_SECONDS = 0.5
# Between the samples of a pattern: a third of a cycle at 30 Hz, whatever the rate.
_DELAY_SECONDS = 0.01


def add_entropy(task: Task) -> Task:
    """Append 2 x channels features: -sum p log p, in nats, for two distributions p per channel.

    They are the shares of power in its spectrum, and then those of the orderings of three samples.
    """
    return task.map_trials(_with_entropies)


@memoised
def _with_entropies(domain: AnyDomain) -> AnyDomain:
    signal, sfreq = domain.signal_and_rate()
    delay = int(np.clip(round(_DELAY_SECONDS * sfreq), 1, max((signal.shape[2] - 1) // 2, 1)))
    added = [spectral_entropy(signal, sfreq), permutation_entropy(signal, delay)]
    return replace(domain, features=np.hstack([domain.x, *added]))


def spectral_entropy(signal: Array, sfreq: float) -> Array:
    """(trials, channels): Shannon's entropy of the shares of power in a Welch spectrum."""
    length = min(signal.shape[2], round(_WELCH_SECONDS * sfreq))
    return _entropy(np.array([welch(trial.astype(float), nperseg=length)[1] for trial in signal]))


def permutation_entropy(signal: Array, delay: int) -> Array:
    """(trials, channels): Shannon's entropy of the orderings of three samples, `delay` apart."""
    first, second = signal[:, :, : -2 * delay], signal[:, :, delay:-delay]
    third = signal[:, :, 2 * delay :]
    orderings = np.int8(4) * (first < second) + np.int8(2) * (second < third) + (first < third)
    counts = [np.count_nonzero(orderings == ordering, axis=2) for ordering in range(8)]
    return _entropy(np.stack(counts, axis=2))


def _entropy(weights: Array) -> Array:
    """Along the last axis. Where all weights are zero, as on a flat channel, it is zero."""
    totals = weights.sum(axis=-1, keepdims=True)
    return entr(weights / np.where(totals > 0, totals, 1)).sum(axis=-1)
