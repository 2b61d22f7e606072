"""The electrodes of the target and of each source data set."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.lines import Line2D

from mitransfer.arrays import Array
from mitransfer.errors import listing
from mitransfer.io.montage import position
from mitransfer.names import channel_key
from mitransfer.report.data.blocks import Block, Plot
from mitransfer.report.data.results import Results
from mitransfer.report.figures import style
from mitransfer.report.text.preprocessing import montage

_USED: dict[str, Any] = {"marker": "o", "color": style.BLUE, "linestyle": "none", "markersize": 5}
_UNUSED = {**_USED, "color": style.GREY, "markerfacecolor": "none"}
_MOST_NAMES = 32
# The middle of the ring through Fpz, T7, Oz and T8, in metres.
_CENTRE = np.array([0, -0.016, 0.0])


def montages(results: Results) -> Iterator[Block]:
    """Under cross-dataset transfer, a head for each data set with the electrodes that were used."""
    if not results.source_datasets:
        return
    target = results.dataset
    heads = [(f"Target: {target.name}", target.channels, target.used_channels)]
    for dataset in results.source_datasets:
        used = dataset.used_channels
        if results.settings["montage"] == "interpolate" and not results.is_interpolated(dataset):
            used = target.used_channels
        heads.append((f"Source: {dataset.name}", dataset.channels, used))
    figure, axes = style.panels(
        len(heads), 3, 3.2 if len(heads) == 2 else 2.6, sharex=True, sharey=True
    )
    for axis, (heading, recorded, used) in zip(axes, heads, strict=True):
        channels = list({channel_key(name): name for name in (*recorded, *used)}.values())
        _draw_head(axis, channels, used)
        axis.set_title(
            f"{style.wrapped(heading, 36)}\n{len(used)} of {len(channels)} channels used"
        )
    handles = [Line2D([], [], **look) for look in (_USED, _UNUSED)]
    style.legend(figure, handles, ["Used", "Not used"])
    all_recorded = [name for _, recorded, _ in heads for name in recorded]
    unknown = dict.fromkeys(name for name in all_recorded if position(name) is None)
    caption = results.caption(
        "Electrodes are shown at their standard positions, from above, with the nose at the top.",
        montage(results),
        f"Channels of unknown position are not drawn: {listing(unknown)}." if unknown else "",
    )
    yield Plot("montages", "Montages", caption, figure)


def _draw_head(axis: Any, channels: list[str], used: list[str]) -> None:
    turn = np.linspace(0, 2 * np.pi, 100)
    axis.plot(1.15 * np.cos(turn), 1.15 * np.sin(turn), color=style.INK, linewidth=0.8)
    axis.plot([-0.12, 0, 0.12], [1.145, 1.3, 1.145], color=style.INK, linewidth=0.8)
    for name in channels:
        if (place := position(name)) is not None:
            point = _from_above(place)
            axis.plot(*point, **(_USED if name in used else _UNUSED))
            if name in used and len(used) <= _MOST_NAMES:
                below = {"xytext": (0, -9), "textcoords": "offset points"}
                axis.annotate(name, point, ha="center", size=6, **below)
    axis.set_aspect("equal")
    axis.set_axis_off()


def _from_above(place: Array) -> tuple[float, float]:
    """The angle from the vertex becomes the radius, which is 1 at a right angle."""
    right, front, up = place - _CENTRE
    radius = np.arctan2(np.hypot(right, front), up) / (np.pi / 2)
    angle = np.arctan2(front, right)
    return radius * np.cos(angle), radius * np.sin(angle)
