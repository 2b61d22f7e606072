"""Figures of one example target, before and after each method has transformed its trials."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import mne
import numpy as np

from mitransfer.arrays import Array
from mitransfer.io.montage import MONTAGE, position, standard_name
from mitransfer.report.data.blocks import Block, Omission, Plot
from mitransfer.report.data.results import LEAK_MARK, Results
from mitransfer.report.data.wording import clipped
from mitransfer.report.figures import style
from mitransfer.storage import read_arrays

_DOT = {"linestyle": "none", "markersize": 2.5, "markeredgewidth": 0, "alpha": 0.8}
_TOPOGRAPHY = {"cmap": "RdBu_r", "vlim": (-1, 1), "contours": 0, "extrapolate": "local"}
_FEWEST_PLACES = 4
_MOTOR = ("C3", "Cz", "C4")


@dataclass(frozen=True)
class View:
    """The example target's arrays as one method saw them, or as they were recorded."""

    title: str
    about: dict[str, Any]
    arrays: dict[str, Array]


def _views_for(results: Results, figure: str | None) -> list[View]:
    """That of the recordings, then those of the methods that feed `figure`.

    There are none if the example subject was left out.
    """
    views = []
    for entry in results.views:
        if entry["method"] is None or figure in entry["feeds"]:
            about, arrays = read_arrays(Path(entry["files"][0]))
            if about["target"] is None:
                return []
            title = results.titles[tuple(entry["method"])] if entry["method"] else "As recorded"
            for file in entry["files"][1:]:
                arrays |= read_arrays(Path(file))[1]
            views.append(View(title + LEAK_MARK if about["leaked"] else title, about, arrays))
    return views


def _example(results: Results, view: View) -> str:
    """The end of a caption."""
    part = "the first scored session"
    if results.settings["split"] == "kfold":
        part = "the first session, with its first fold held out,"
    elif results.settings["split"] == "time":
        part = "the second half of the first session"
    return f"The example target is {part} of subject {view.about['target']}. {results.data}"


def embeddings(results: Results) -> Iterator[Block]:
    """Figures 3 and 4 of Li et al. 2021; Figures 4 and 5 of Wei et al. 2023."""
    views = _views_for(results, "embedding")
    if len(views) < 2:
        return
    figure, grid = style.canvas(4.2 if len(views) > 2 else 5, 2, len(views))
    handles = {}
    for (above, below), view in zip(grid.T, views, strict=True):
        points, is_target = view.arrays["embedded"], view.arrays["is_target"]
        for name, drawn, colour in (
            ("Sources", ~is_target, style.GREY),
            ("Target", is_target, style.INK),
        ):
            (handles[name],) = above.plot(*points[drawn].T, marker="o", color=colour, **_DOT)
        for index, name in enumerate(results.settings["classes"]):
            drawn = view.arrays["point_labels"] == index
            (handles[f"Class {name}"],) = below.plot(
                *points[drawn].T, **style.line_style(index), **_DOT
            )
        above.set_title(style.wrapped(view.title, 24))
        for axis in (above, below):
            axis.set(xticks=[], yticks=[])
    style.legend(figure, list(handles.values()), list(handles), markerscale=2)
    caption = (
        "A sample of the trials is embedded by t-distributed stochastic neighbour embedding "
        "(t-SNE; perplexity 50, or less for few trials), and coloured by domain above and by class "
        "below. The first column shows tangent vectors as recorded, and the others what each "
        "method's classifier sees. One or two features are drawn without embedding, and a voting "
        f"ensemble is shown with one of its sources. {_example(results, views[0])}"
    )
    yield Plot("embeddings", "Before and after alignment", caption, figure)


def feature_alignment(results: Results) -> Iterator[Block]:
    """Figures 2 and 3 of Li et al. 2022."""
    for view in _views_for(results, "feature_alignment")[1:]:
        arrays = view.arrays
        if "before_mean_alignment" not in arrays or arrays["target_features"].shape[1] < 2:
            continue
        truth, before = arrays["target_labels"], arrays["before_mean_alignment"]
        first = arrays["source_labels"] == 0
        gaps = (before[first].mean(axis=0) - before[~first].mean(axis=0)) / before.std(axis=0)
        pair = [gaps.argmin(), gaps.argmax()]
        steps = {
            "Before alignment": ("before_mean_alignment", truth),
            "Means aligned (MA)": ("after_mean_alignment", truth),
            "Target by pseudo-label": ("after_mean_alignment", arrays["guessed"]),
            "Class covariances (MA-CA)": ("after_covariance_alignment", truth),
            "Class means too (MA-CMA)": ("after_class_alignment", truth),
        }
        figure, axes = style.panels(len(steps), 3, 2.3)
        handles = {}
        for axis, (heading, (key, labels)) in zip(axes, steps.items(), strict=True):
            for index, name in enumerate(results.settings["classes"]):
                look = {"linestyle": "none", "markersize": 3.5, **style.line_style(index)}
                sources = arrays[key][arrays["source_labels"] == index][:, pair]
                target = arrays["target_features"][labels == index][:, pair]
                hollow = {"markerfacecolor": "none", "markeredgewidth": 0.6}
                (handles[f"Source, {name}"],) = axis.plot(*sources.T, **look, **hollow)
                (handles[f"Target, {name}"],) = axis.plot(*target.T, **look, markeredgewidth=0)
            for name, trials, marker in (
                ("Sources' mean", arrays[key], "+"),
                ("Target's mean", arrays["target_features"], "x"),
            ):
                centre = trials[:, pair].mean(axis=0)
                (handles[name],) = axis.plot(*centre, marker, color=style.INK, markersize=9)
            axis.set_title(heading)
        style.legend(figure, list(handles.values()), list(handles))
        caption = (
            f"Each step of {view.title}, on the two features that best separate the source "
            f"classes. {_example(results, view)}"
        )
        yield Plot("feature-alignment", "Feature alignment, step by step", caption, figure)


def topographies(results: Results) -> Iterator[Block]:
    """Figure 5 of Li et al. 2021; Figures 5 and 6 of Zheng et al. 2020."""
    views = [view for view in _views_for(results, "topography") if "filters" in view.arrays]
    placed = [view for view in views if len(_placed(view)) >= _FEWEST_PLACES]
    if views and not placed:
        yield Omission(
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
        maps = np.hstack([patterns, extremes])[_placed(view)]
        names = [standard_name(view.about["channels"][index]) for index in _placed(view)]
        info = mne.create_info(names, 1, "eeg").set_montage(MONTAGE, verbose="error")
        for axis, weights in zip(axes, maps.T, strict=True):
            weights = weights / weights[np.abs(weights).argmax()]
            mne.viz.plot_topomap(weights, info, axes=axis, show=False, **_TOPOGRAPHY)
        axes[0].set_ylabel(style.wrapped(view.title, 16), rotation=0, ha="right", va="center")
    headings = ("Pattern 1", "Pattern 2", "Filter 1", "Filter 2")
    for axis, heading in zip(grid[0], headings, strict=True):
        axis.set_title(heading)
    caption = (
        "The two most extreme filters of common spatial patterns (CSP) and their patterns, each "
        "scaled to its largest weight (red). The first has least power in "
        f"{results.settings['classes'][0]} or its source class, and the second has most. After "
        "alignment, the weights are of the whitened channels. Channels of unknown position are "
        f"left out. {_example(results, placed[0])}"
    )
    yield Plot("topographies", "CSP topographies", caption, figure)


def _placed(view: View) -> list[int]:
    return [i for i, name in enumerate(view.about["channels"]) if position(name) is not None]


def covariance_matrices(results: Results) -> Iterator[Block]:
    """Figure 6 of Wei et al. 2023."""
    views = _views_for(results, "covariance")
    if len(views) < 2:
        return
    figure, axes = style.canvas(3.5, 1, 2)
    for axis, view in zip(axes, views, strict=True):
        matrix: Array = view.arrays["covariance"]
        image = axis.imshow(matrix / np.abs(matrix).max(), cmap="RdBu_r", vmin=-1, vmax=1)
        step = math.ceil(len(matrix) / 24)
        names = [clipped(name, 12) for name in view.about["channels"][::step]]
        axis.set_xticks(range(0, len(matrix), step), names, rotation=90, size=6)
        axis.set_yticks(range(0, len(matrix), step), names, size=6)
        axis.set_title(style.wrapped(view.title))
    figure.colorbar(image, label="Relative to the largest entry", shrink=0.8)
    caption = f"One trial, before and after alignment. {_example(results, views[0])}"
    yield Plot("covariance", "A covariance matrix", caption, figure)


def spectra(results: Results) -> Iterator[Block]:
    """Figure 4 of Zheng et al. 2020."""
    views = _views_for(results, None)
    if not views:
        yield Omission(
            "No example figures",
            "The example subject was left out. Choose another with `figures.subject`.",
        )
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
        axis.set(title=clipped(name, 24), xlabel="Frequency (Hz)")
    axes[0].set_ylabel("Power (dB re 1 µV²/Hz)")
    style.legend(figure, handles, results.settings["classes"])
    trials = "filtered trials" if results.settings["band"] else "trials"
    caption = f"Welch spectra of the {trials}, averaged by class. {_example(results, views[0])}"
    yield Plot("spectra", "Spectra per class", caption, figure)
