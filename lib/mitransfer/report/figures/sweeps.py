"""Accuracy against a swept hyperparameter (He and Wu 2019, Figures 1 to 3)."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from mitransfer.report.data.blocks import Block, Plot
from mitransfer.report.data.results import Results
from mitransfer.report.data.series import Series, short
from mitransfer.report.figures import style

_MOST_PANELS = 16
_COLOURS = (*style.COLOURS, style.GREY)
# Values of the swept parameters other than that on the axis.
Setting = dict[str, str]


@dataclass(frozen=True)
class Panel:
    """One pair of axes: a line for each swept method, and a level for each related one."""

    heading: str
    lines: dict[str, dict[float, str]]  # by method: its title at each value on the axis
    levels: dict[str, str]  # by method without that parameter: its title
    scores: pd.Series  # by title


def sweeps(results: Results) -> Iterator[Block]:
    """Each swept method is drawn along the parameter of which it has most values."""
    along: dict[str, list[Series]] = {}
    # In the study's order, so that a method's colour does not depend on its score.
    for name in dict.fromkeys(series.name for series in results.series.values()):
        titles = results.sweeps.get(name, [])
        swept = [series for title, series in results.series.items() if title in titles]
        counts = {key: len(_numbers(swept, key)) for series in swept for key in series.values}
        if counts and max(counts.values()) > 1:
            key = max(counts, key=counts.__getitem__)
            along.setdefault(key, []).extend(series for series in swept if _numbers([series], key))
    for key, swept in along.items():
        yield _along(results, key, swept)


def _numbers(swept: list[Series], key: str) -> set[float]:
    values = [series.values.get(key) for series in swept]
    return {value for value in values if type(value) in (int, float)}  # type: ignore[misc]


def _along(results: Results, key: str, swept: list[Series]) -> Plot:
    """A panel for each setting of the other swept parameters, or without any, for each subject."""
    panels = _panels(results, key, swept)
    by_subject = len(panels) == 1 and len(results.subjects) < _MOST_PANELS
    what = "Mean over subjects"
    if by_subject:
        what = "Each target subject, and their mean"
        subject_panels = [
            replace(panels[0], heading=f"Subject {subject}", scores=results.unbiased.loc[subject])
            for subject in results.subjects
        ]
        panels = subject_panels + panels
    elif len(panels) > 1:
        what += " for each setting of the other swept hyperparameters"
    caption = (
        f"{what}, {results.conditions}. Any dashed lines are baselines, or methods of the same "
        f"paper, in which {key} is not swept. The best value can only be selected post hoc. "
        f"{results.data}"
    )
    name = re.sub(r"\W", "-", key)
    figure = _draw(panels, key, results.score_heading, one_scale=not by_subject)
    return Plot(f"sweep-{name}", f"Accuracy against {key}", caption, figure)


def _panels(results: Results, key: str, swept: list[Series]) -> list[Panel]:
    """A method stands in every panel whose setting holds its own."""
    related = _related(results, key, swept)
    settings = _settings(swept, key) | _settings(related, key)
    distinct = {str(settings[series.title]): settings[series.title] for series in swept}.values()
    panels = []
    for setting in distinct:
        if any(setting.items() < other.items() for other in distinct):
            continue
        fitting = {title for title, held in settings.items() if held.items() <= setting.items()}
        heading = ", ".join(f"{name}={value}" for name, value in setting.items())
        panel = Panel(heading or "Mean", {}, {}, results.unbiased.mean())
        for series in swept:
            if series.title in fitting:
                entry = series.title_without(key, *settings[series.title])
                panel.lines.setdefault(entry, {})[series.values[key]] = series.title
        for series in related:
            if series.title in fitting:
                panel.levels[series.title_without(*settings[series.title])] = series.title
        panels.append(panel)
    return panels


def _related(results: Results, key: str, swept: list[Series]) -> list[Series]:
    """The baselines of the swept methods, then the other methods of their papers."""
    names, papers = {series.name for series in swept}, {series.paper for series in swept}
    baselines = {results.baseline_of(series.title) for series in swept}
    related = [
        series
        for title, series in results.series.items()
        if title in results.unbiased
        and series.name not in names
        and (title in baselines or series.paper in papers)
        and not (series.name in results.sweeps and key in series.values)
    ]
    return sorted(related, key=lambda series: series.title not in baselines)


def _settings(methods: list[Series], key: str) -> dict[str, Setting]:
    """By title: the parameters but `key` that vary among the methods of its name."""
    by_name: dict[str, list[Series]] = {}
    for series in methods:
        by_name.setdefault(series.name, []).append(series)
    settings = {}
    for namesakes in by_name.values():
        names = dict.fromkeys(name for series in namesakes for name in series.values if name != key)
        varying = [
            name
            for name in names
            if len({short(series.values.get(name)) for series in namesakes}) > 1
        ]
        for series in namesakes:
            settings[series.title] = {
                name: short(series.values.get(name, "default")) for name in varying
            }
    return settings


def _draw(panels: list[Panel], key: str, score_heading: str, one_scale: bool) -> Any:
    lines = list(dict.fromkeys(entry for panel in panels for entry in panel.lines))
    levels = list(dict.fromkeys(entry for panel in panels for entry in panel.levels))
    levels = levels[: max(0, len(_COLOURS) - len(lines))]
    columns = 3 if len(panels) <= 9 else 4
    height = 2.4 if one_scale else 1.9
    figure, axes = style.panels(len(panels), columns, height, sharex=True, sharey=one_scale)
    handles = {}
    for axis, panel in zip(axes, panels, strict=True):
        for entry, titles in panel.lines.items():
            values = sorted(titles)
            heights = [100 * panel.scores[titles[value]] for value in values]
            (handles[entry],) = axis.plot(values, heights, **style.line_style(lines.index(entry)))
            if values[0] > 0 and values[-1] > 50 * values[0]:
                axis.set_xscale("log")
                axis.xaxis.set_major_formatter("{x:g}")
            elif axis.get_xscale() == "linear" and all(isinstance(value, int) for value in values):
                axis.locator_params(axis="x", integer=True, steps=[1, 2, 5, 10])
        for index, entry in enumerate(levels):
            if entry in panel.levels:
                look = {"color": _COLOURS[len(lines) + index], "dashes": (1.5 + 2 * index, 2)}
                level = 100 * panel.scores[panel.levels[entry]]
                handles[entry] = axis.axhline(level, linewidth=1.2, **look)
        axis.set_title(style.wrapped(panel.heading))
    figure.supxlabel(key, size=9)
    figure.supylabel(score_heading, size=9)
    style.legend(figure, list(handles.values()), list(handles))
    return figure
