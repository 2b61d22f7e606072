"""A session's features for each confound check, as columns with names.

Names let people with different electrodes share a decoder. Signal features are centred and scaled
within the session, without its labels, so a column that a session lacks can stand at zero.
"""

from collections.abc import Mapping

import numpy as np
from pyriemann.geometry.base import invsqrtm, logm

from mitransfer.arrays import Array
from mitransfer.names import channel_key
from mitransfer.preprocessing.confounds.signals import Measures
from mitransfer.preprocessing.subject import Session, channel_indices, common_channels

Columns = dict[str, Array]

_MOST_CHANNELS_FOR_PAIRS = 12
_SHRINKAGE = 0.05
_LAGS, _PARTS_OF_SESSION, _NUMBERED_PLACES = 4, 8, 100
# Against a ridge penalty of one, an indicator needs some five trials to count by half.
_INDICATOR = 5**-0.5


def order_columns(session: Session, classes: list[str]) -> Columns:
    """Indicators of each trial's place and of the labels before it, in the order of the files.

    They are made from the whole session before any split, so a split leaves no trace in them.
    There is no running count of the classes: it foretells the last trials of every balanced design.
    """
    count, files = len(session.labels), session.places[:, 0]
    place = np.arange(count)
    in_file = place - np.searchsorted(files, files)
    columns = {f"place {n}": session.trials == n for n in range(min(count, _NUMBERED_PLACES))}
    for part in range(_PARTS_OF_SESSION):
        columns[f"part {part}"] = place * _PARTS_OF_SESSION // count == part
    for number, name in enumerate(classes):
        for lag in range(1, _LAGS + 1):
            before = (place >= lag) & np.roll(session.labels == name, lag)
            columns[f"class {number}, {lag} before"] = before
            # Many designs show each class once before any comes again.
            if lag < len(classes):
                same_round = in_file % len(classes) >= lag
                columns[f"class {number}, {lag} before in its round"] = before & same_round
    return {name: _INDICATOR * column for name, column in columns.items()}


def signal_columns(session: Session, by_block: Mapping[int, Measures]) -> Columns:
    """Empty if the session lacks what the check measures. A trial that lacks it is NaN."""
    blocks = {
        index: by_block[index]
        for index in np.unique(session.places[:, 0])
        if by_block[index].channels
    }
    names = common_channels(measures.channels for measures in blocks.values()) if blocks else []
    if not names:
        return {}
    keys = list(map(channel_key, names))
    columns: Columns = {}
    slow = _gathered(session, blocks, names, "slow")
    if slow is not None:
        for channel, part in np.ndindex(slow.shape[1:]):
            columns[f"{keys[channel]} bin {part}"] = slow[:, channel, part]
    matrices = _gathered(session, blocks, names, "covariances")
    if matrices is not None:
        logs = _centred_logarithms(matrices)
        for first, second in zip(*np.triu_indices(len(keys)), strict=True):
            if first == second or len(keys) <= _MOST_CHANNELS_FOR_PAIRS:
                columns[" with ".join(sorted([keys[first], keys[second]]))] = logs[:, first, second]
    return dict(zip(columns, _standardised(np.array(list(columns.values()))), strict=True))


def _gathered(
    session: Session, blocks: Mapping[int, Measures], names: list[str], kind: str
) -> Array | None:
    gathered = None
    for index, measures in blocks.items():
        values = getattr(measures, kind)
        if values is None:
            continue
        here = session.places[:, 0] == index
        picks = channel_indices(measures.channels, names)
        values = values[session.places[here, 1]][:, picks]
        if kind == "covariances":
            values = values[:, :, picks]
        if gathered is None:
            gathered = np.full((len(here), *values.shape[1:]), np.nan)
        gathered[here] = values
    return gathered


def _centred_logarithms(matrices: Array) -> Array:
    """log(R^-1/2 C R^-1/2) for (trials, channels, channels), R being the mean of C / trace C.

    Both are shrunk, as short windows and re-referenced files lack rank. With many channels only
    the diagonal is used, for which the logarithm of the whitened power is taken.
    """
    logs, size = np.full(matrices.shape, np.nan), matrices.shape[1]
    powers = np.einsum("tii->ti", matrices)
    usable = np.isfinite(matrices).all(axis=(1, 2)) & (powers > 0).all(axis=1)
    if not usable.any():
        return logs
    spreads = np.sqrt(np.median(powers[usable], axis=0))
    scaled = matrices[usable] / np.outer(spreads, spreads)
    reference = np.mean(scaled / np.einsum("tii->t", scaled)[:, None, None], axis=0) * size
    whitener = invsqrtm(reference + _SHRINKAGE**2 * np.eye(size))
    white = whitener @ scaled @ whitener
    white += _SHRINKAGE * np.einsum("tii->t", white)[:, None, None] / size * np.eye(size)
    if size <= _MOST_CHANNELS_FOR_PAIRS:
        logs[usable] = logm(white)
    else:
        logs[usable] = np.log(np.einsum("tii->ti", white))[:, :, None] * np.eye(size)
    return logs


def _standardised(columns: Array) -> Array:
    """(features, trials), so that a trial has a length of about one. Blinks are clipped."""
    usable = np.isfinite(columns).all(axis=0)
    result = np.full(columns.shape, np.nan)
    if usable.any():
        values = columns[:, usable]
        low, high = np.quantile(values, [0.1, 0.9], axis=1, keepdims=True)
        values = np.clip(values, low - (high - low) / 2, high + (high - low) / 2)
        values -= values.mean(axis=1, keepdims=True)
        spreads = values.std(axis=1, keepdims=True)
        result[:, usable] = values / np.where(spreads > 0, spreads, 1) / np.sqrt(len(columns))
    return result
