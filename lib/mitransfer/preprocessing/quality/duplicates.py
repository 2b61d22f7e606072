"""Trials and whole recordings that occur twice, even in another format or unit.

A duplicate that is both trained on and scored is leakage. Within a subject, `drop_duplicates` drops
such trials. Among prepared subjects, `shared_trials` and `duplicated_files` name their files.
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from pyriemann.geometry.base import logm
from pyriemann.geometry.tangentspace import upper
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree
from scipy.spatial.distance import pdist

from mitransfer.arrays import Array
from mitransfer.geometry.rank import with_full_rank
from mitransfer.preprocessing.epochs import Block
from mitransfer.preprocessing.subject import Subject, channel_indices, common_channels

# Why a trial was dropped, as `recordings.csv` has it.
DUPLICATE = "a copy of an earlier trial"
CONFLICTING = "held twice, under different classes"

# For trials, which are compared by `_shapes`. Two trials of one person are about 1 apart.
_TRIAL_CHANNELS = 8
_IDENTICAL, _FARTHEST = 1e-9, 0.02
_FALSE_PAIRS = 1e-5
_SAMPLED_TRIALS = 400

# For files, which are compared by `_sketches`. Two trials of one person differ by about 0.1, and a
# change of format makes 1e-4.
_FILE_CHANNELS = 6
_FILE_RADIUS = 2e-3


def drop_duplicates(blocks: list[Block]) -> None:
    """Mark the duplicates among one subject's trials as dropped.

    A file that mostly duplicates another is left as it is, for `duplicated_files` to find: it may
    be the wrong file altogether.
    """
    channels = some_channels(common_channels(block.channels for block in blocks))
    places = [(b, row) for b, block in enumerate(blocks) for row in _kept_rows(block)]
    if not channels or len(places) < 2:
        return
    firsts = first_occurrences(np.concatenate([_scatters(block, channels) for block in blocks]))
    originals = {places[i]: places[first] for i, first in enumerate(firsts) if first != i}
    shared = Counter((later[0], original[0]) for later, original in originals.items())
    sizes = Counter(block for block, _ in places)
    for (block, row), (first_block, first_row) in originals.items():
        smaller = min(sizes[block], sizes[first_block])
        if block != first_block and smaller > 1 and 2 * shared[block, first_block] >= smaller:
            continue
        if blocks[block].labels[row] == blocks[first_block].labels[first_row]:
            _drop(blocks[block], row, DUPLICATE)
        else:
            _drop(blocks[block], row, CONFLICTING)
            _drop(blocks[first_block], first_row, CONFLICTING)


def shared_trials(subjects: list[Subject], channels: list[str]) -> Counter[tuple[str, str]]:
    """How many trials each pair of files has in common, where that is any."""
    files, covariances = _trials(subjects, some_channels(channels))
    pairs = zip((files[first] for first in first_occurrences(covariances)), files, strict=True)
    return Counter((one, other) for one, other in pairs if one != other)


def duplicated_files(subjects: list[Subject], channels: list[str]) -> list[tuple[str, str]]:
    """Pairs of files of which the smaller has half its trials or more in the other."""
    files, covariances = _trials(subjects, some_channels(channels, _FILE_CHANNELS))
    shared: dict[tuple[str, str], set[int]] = {}
    for one, other in KDTree(_sketches(covariances)).query_pairs(_FILE_RADIUS, p=np.inf):
        if files[one] != files[other]:
            shared.setdefault((files[one], files[other]), set()).add(one)
    sizes = Counter(files)
    return sorted(
        pair for pair, found in shared.items() if 2 * len(found) >= min(sizes[f] for f in pair)
    )


def some_channels(channels: Sequence[str], count: int = _TRIAL_CHANNELS) -> list[str]:
    """Up to `count` channels, spread over the list. A few are enough to tell trials apart."""
    return list(channels[:: max(1, len(channels) // count)][:count])


def first_occurrences(covariances: Array) -> Array:
    """For each of (trials, channels, channels), the first trial that it equals, up to a factor.

    Among n trials in d dimensions, the closest pair that chance makes is about n^(-2/d) of a
    usual distance apart. So the fewer the channels, the more exact a duplicate has to be.
    """
    shapes = _shapes(covariances)
    count, dimensions = shapes.shape
    sampled = pdist(shapes[:: 1 + count // _SAMPLED_TRIALS])
    distinct = sampled[sampled > _IDENTICAL]
    radius = _IDENTICAL
    if len(distinct):
        # A low quantile, since classes and subjects may lie far apart.
        usual = np.quantile(distinct, 0.1)
        share = min(0.05, (_FALSE_PAIRS / count**2) ** (1 / dimensions))
        radius = np.clip(share * usual, _IDENTICAL, _FARTHEST)
    pairs = KDTree(shapes).query_pairs(radius, output_type="ndarray")
    graph = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(count, count))
    groups = connected_components(graph, directed=False)[1]
    return np.unique(groups, return_index=True)[1][groups]


def _shapes(covariances: Array) -> Array:
    """(trials, r (r + 1) / 2 - 1): log covariances in the r directions that the data fill.

    They are whitened, and the overall power is taken out, so the unit does not count.
    """
    powers = np.trace(covariances, axis1=1, axis2=2) + np.finfo(float).tiny
    scaled = covariances / powers[:, None, None]
    values, vectors = np.linalg.eigh(scaled.mean(axis=0))
    filled = values > 1e-5 * values[-1]
    if filled.sum() == 1:
        # Nothing but the power is left, so it has to agree to the last digits.
        return 1e4 * np.log(powers)[:, None]
    whitener = vectors[:, filled] / np.sqrt(values[filled])
    logs = logm(with_full_rank(whitener.T @ scaled @ whitener)[0])
    size = logs.shape[1]
    logs -= np.trace(logs, axis1=1, axis2=2)[:, None, None] * np.eye(size) / size
    return upper(logs)[:, :-1]


def _sketches(covariances: Array) -> Array:
    """(trials, features): Fisher's z of each correlation, and log amplitudes over the first's."""
    count = covariances.shape[1]
    sizes = np.sqrt(np.diagonal(covariances, axis1=1, axis2=2))
    correlations = (covariances / sizes[:, None] / sizes[:, :, None]).clip(-1 + 1e-6, 1 - 1e-6)
    above = np.arctanh(correlations[:, *np.triu_indices(count, 1)])
    # With one channel nothing but its power is left to tell trials apart.
    powers = np.log(sizes / sizes[:, :1]) if count > 1 else 1e6 * np.log(sizes)
    return np.hstack([above, powers]) * (1 if count > 2 else 30)


def _trials(subjects: list[Subject], channels: list[str]) -> tuple[list[str], Array]:
    """The file of every trial, and their covariances on `channels`."""
    files, covariances = [], []
    for subject in subjects:
        picks = channel_indices(subject.channels, channels)
        for session in subject.sessions:
            covariances.append(session.covariances[:, picks[:, None], picks])
            files += [subject.files[block] for block in session.places[:, 0]]
    return files, np.concatenate(covariances)


def _kept_rows(block: Block) -> list[int]:
    return [row for row, reason in enumerate(block.dropped) if not reason]


def _scatters(block: Block, channels: list[str]) -> Array:
    rows, picks = np.array(_kept_rows(block), int), channel_indices(block.channels, channels)
    if block.sfreq is None:
        return block.task[np.ix_(rows, picks, picks)].astype(float)
    signal = block.task[np.ix_(rows, picks)].astype(float)
    signal -= signal.mean(axis=2, keepdims=True)
    return signal @ signal.swapaxes(1, 2)


def _drop(block: Block, row: int, reason: str) -> None:
    block.dropped[row] = reason
    block.task[row] = np.nan
