"""A source's trials as the target's electrodes would have seen them (Mellot et al. 2024)."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache

import mne
import numpy as np

from mitransfer.arrays import Array
from mitransfer.errors import InputError, listing
from mitransfer.geometry.rank import with_full_rank
from mitransfer.io.montage import MONTAGE, position, standard_name
from mitransfer.methods.task_channels import on_channels
from mitransfer.stages.task import Source

# The centre of the head, in metres. MNE would fit it to the electrodes, and three give no sphere.
ORIGIN = (0.0, 0.0, 0.04)


def unplaced(channels: Iterable[str]) -> list[str]:
    """Those that cannot be interpolated from or to, as their names give no position."""
    return [name for name in channels if position(name) is None]


def interpolated(source: Source, channels: tuple[str, ...]) -> Source:
    """The source on `channels`: as recorded if it has them all, else by field interpolation."""
    if set(channels) <= set(source.channels):
        return on_channels(source, channels)
    return mapped(source, channels, interpolation_matrix(source.channels, channels))


def mapped(source: Source, channels: tuple[str, ...], matrix: Array) -> Source:
    """With M = `matrix`, (new, old): a signal X becomes M X, and a covariance C becomes M C M'.

    M adds no rank. The directions that it leaves empty get the floor of every covariance, which
    follows each trial's power: a constant there would give CSP features without any variance.
    """

    def project(matrices: Array) -> Array:
        result = matrix @ matrices @ matrix.T
        known = np.isfinite(result[:, 0, 0])
        result[known] = with_full_rank(result[known])[0]
        return result

    return replace(
        source,
        channels=channels,
        covariances=project(source.covariances),
        rest=None if source.rest is None else project(source.rest),
        signal=None if source.signal is None else matrix @ source.signal,
        references={},
        whitener=None,
    )


@cache
def interpolation_matrix(old: tuple[str, ...], new: tuple[str, ...], method: str = "MNE") -> Array:
    """M, (new, old): what MNE's `interpolate_to` makes of a unit impulse on each channel.

    `method` is MNE's: "MNE" for the minimum-norm field, or "spline". No average reference is set,
    as it would take one of the ranks that a small cap is short of.
    """
    if unknown := unplaced((*old, *new)):
        raise InputError(
            f"the positions of the channels {listing(unknown)} are unknown. Give them 10-05 names "
            "with `ch_names`, leave them out with `channels`, or use `montage: common`."
        )
    with mne.use_log_level("error"):
        impulses = mne.EvokedArray(np.eye(len(old)), _info(old))
        return np.asarray(impulses.interpolate_to(_info(new).get_montage(), ORIGIN, method).data)


def _info(channels: tuple[str, ...]) -> mne.Info:
    names = [standard_name(name) for name in channels]
    return mne.create_info(names, 1, "eeg").set_montage(MONTAGE)
