"""The example target by channel: CSP patterns, covariance matrices and spectra."""

import math
from collections.abc import Iterator
from typing import Any

import mne
import numpy as np

from mitransfer.arrays import Array
from mitransfer.io.montage import MONTAGE, position, standard_name
from mitransfer.report import style
from mitransfer.report.blocks import Block, Plot, Remark
from mitransfer.report.results import Results
from mitransfer.report.views import View, example, views_for

_FEWEST_PLACES = 4
_MOTOR = ("C3", "Cz", "C4")


def topographies(results: Results) -> Iterator[Block]:
    """Figure 5 of Li et al. 2021; Figures 5 and 6 of Zheng et al. 2020."""
    views = [view for view in views_for(results, "topography") if "filters" in view.arrays]
    placed = [view for view in views if len(_placed(view)) >= _FEWEST_PLACES]
    if views and not placed:
        yield Remark(
            "No topographies",
            f"The positions of fewer than {_FEWEST_PLACES} channels are known. Channels are placed "
            "by their 10-05 names, which `ch_names` can give.",
        )
    if not placed:
        return
    figure, grid = style.canvas(0.4 + 1.3 * len(placed), len(placed), 4, width=6.5, squeeze=False)
    for axes, view in zip(grid, placed, strict=True):
        filters, means = view.arrays["filters"], view.arrays["class_means"]
        # The first class's share of the power behind each filter.
        of_first = np.sum(filters * (means[0] @ filters), axis=0)
        shares = of_first / np.sum(filters * (means.sum(axis=0) @ filters), axis=0)
        extremes = filters[:, [shares.argmin(), shares.argmax()]]
        patterns = means.mean(axis=0) @ extremes
        maps, info = np.hstack([patterns, extremes]), _info(view)
        for axis, weights in zip(axes, maps[_placed(view)].T, strict=True):
            weights = weights / weights[np.abs(weights).argmax()]
            mne.viz.plot_topomap(
                weights,
                info,
                axes=axis,
                cmap="RdBu_r",
                vlim=(-1, 1),
                contours=0,
                extrapolate="local",
                show=False,
            )
        axes[0].set_ylabel(style.wrapped(view.title, 16), rotation=0, ha="right", va="center")
    headings = ("Pattern 1", "Pattern 2", "Filter 1", "Filter 2")
    for axis, heading in zip(grid[0], headings, strict=True):
        axis.set_title(heading)
    caption = (
        "The two most extreme CSP filters and their patterns, each scaled to its largest weight "
        f"(red). The first has least power in {results.settings['classes'][0]} or its source, "
        "the second most. After alignment they are over the whitened channels. Channels of "
        f"unknown position are left out. {example(results, placed[0])}"
    )
    yield Plot("topographies", "CSP topographies", caption, figure)


def _placed(view: View) -> list[int]:
    return [i for i, name in enumerate(view.about["channels"]) if position(name) is not None]


def _info(view: View) -> Any:
    names = [standard_name(view.about["channels"][index]) for index in _placed(view)]
    return mne.create_info(names, 1, "eeg").set_montage(MONTAGE, verbose="error")


def covariance_matrices(results: Results) -> Iterator[Block]:
    """Figure 6 of Wei et al. 2023."""
    views = views_for(results, "covariance")
    if len(views) < 2:
        return
    figure, axes = style.canvas(3.5, 1, 2)
    for axis, view in zip(axes, views, strict=True):
        matrix: Array = view.arrays["covariance"]
        image = axis.imshow(matrix / np.abs(matrix).max(), cmap="RdBu_r", vmin=-1, vmax=1)
        step = math.ceil(len(matrix) / 24)
        names = [style.clipped(name, 12) for name in view.about["channels"][::step]]
        axis.set_xticks(range(0, len(matrix), step), names, rotation=90, size=6)
        axis.set_yticks(range(0, len(matrix), step), names, size=6)
        axis.set_title(style.wrapped(view.title))
    figure.colorbar(image, label="Share of the largest entry", shrink=0.8)
    caption = f"One trial, before and after alignment. {example(results, views[0])}"
    yield Plot("covariance", "A covariance matrix", caption, figure)


def spectra(results: Results) -> Iterator[Block]:
    """Figure 4 of Zheng et al. 2020."""
    views = views_for(results, None)
    if not views:
        yield Remark("No example figures", "Their subject was left out. Set `figures.subject`.")
    if not views or "spectra" not in views[0].arrays:
        return
    channels, frequencies = views[0].about["spectra_channels"], views[0].arrays["frequencies"]
    names = [name for name in _MOTOR if name in channels] or channels[:3]
    low, high = results.settings["band"] or (1, 45)
    shown = (frequencies >= low - 1) & (frequencies <= high + 1)
    figure, axes = style.panels(len(names), 3, 1.9, sharey=True)
    for axis, name in zip(axes, names, strict=True):
        square_volts = views[0].arrays["spectra"][:, channels.index(name)][:, shown]
        decibels = 10 * np.log10(1e12 * square_volts + 1e-30)
        handles = [
            axis.plot(frequencies[shown], of_class, markevery=4, **style.line_style(index))[0]
            for index, of_class in enumerate(decibels)
        ]
        axis.set(title=style.clipped(name, 24), xlabel="Frequency (Hz)")
    axes[0].set_ylabel("Power (dB re 1 µV²/Hz)")
    style.legend(figure, handles, results.settings["classes"])
    trials = "filtered trials" if results.settings["band"] else "trials"
    caption = f"Welch spectra of the {trials}, averaged by class. {example(results, views[0])}"
    yield Plot("spectra", "Spectra per class", caption, figure)
