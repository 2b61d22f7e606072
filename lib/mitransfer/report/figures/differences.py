"""Paired differences between methods."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from mitransfer.report.data import statistics
from mitransfer.report.data.blocks import Block, Plot
from mitransfer.report.data.results import LEAK_MARK, LEAK_NOTE, Results
from mitransfer.report.data.wording import clipped, sentences
from mitransfer.report.figures import style


def from_best(results: Results) -> Iterator[Block]:
    """A forest plot of each method minus the best."""
    if pairs := statistics.against_best(results):
        best = results.shown(results.best)
        figure = _forest(results, pairs, [results.shown(title) for title, _ in pairs], best)
        caption = results.caption(
            f"Accuracy minus that of {best}, which was selected on these scores, "
            f"{results.conditions}.",
            _legend(results),
        )
        yield Plot("against-best", "Difference from the best method", caption, figure)


def from_baselines(results: Results) -> Iterator[Block]:
    """A forest plot of each method minus its baseline."""
    pairs = statistics.against_baselines(results)
    if not pairs:
        return
    mixed = [title for title, _ in pairs if not results.baselines[title].transfer_alone]
    row_names = [f"{results.shown(title)} − {other}" for title, other in pairs]
    figure = _forest(results, pairs, row_names, "the baseline")
    notes = [
        f"{test.worse} below *" if title in mixed else f"{test.worse} below"
        for (title, _), test in pairs.items()
    ]
    style.row_notes(figure.axes[0], notes)
    caption = results.caption(
        f"Accuracy minus that of the method's baseline, {results.conditions}.",
        _legend(results),
        "The numbers on the right count the subjects who score below the baseline.",
        "* marks a pair that differs in more than transfer; the table of tests says how."
        if mixed
        else "Each pair differs in transfer alone.",
    )
    heading = "Difference from the baselines" if mixed else "Gain from transfer"
    yield Plot("against-baseline", heading, caption, figure)


def _legend(results: Results) -> str:
    bar = "" if results.few_subjects else "The bar is its 95 % confidence interval (Student's t)."
    return sentences("Dots are subjects, and the diamond is their mean.", bar)


def _forest(results: Results, pairs: statistics.Pairs, row_names: list[str], against: str) -> Any:
    figure, axis = style.rows_canvas(row_names)
    spread = np.linspace(-0.25, 0.25, len(results.subjects))
    for row, ((title, other), test) in enumerate(pairs.items()):
        values = 100 * (results.unbiased[title] - results.unbiased[other])
        axis.plot(values, row + spread, "o", color=style.SKY, markeredgewidth=0, markersize=3.5)
        if test.difference.interval:
            axis.plot(100 * np.array(test.difference.interval), [row, row], color=style.INK)
        axis.plot(values.mean(), row, "D", color=style.INK)
    axis.axvline(0, color=style.INK, linewidth=0.8)
    axis.set_xlabel(f"Difference from {clipped(against)}\n(percentage points)")
    axis.grid()
    return figure


def gain_per_subject(results: Results) -> Iterator[Block]:
    """Figure 8 of Zheng et al. 2020, for the best method that has a baseline."""
    pair = next(iter(statistics.against_baselines(results)), None)
    if not pair:
        return
    title, baseline_title = pair
    gains = 100 * (results.unbiased[title] - results.unbiased[baseline_title])
    figure, axis = style.canvas(2.6, width=max(style.WIDTH, 0.1 * len(gains)))
    axis.bar(range(len(gains)), gains, 0.6, color=np.where(gains < 0, style.RED, style.BLUE))
    axis.axhline(0, color=style.INK, linewidth=0.8)
    style.subject_ticks(axis, results.subjects)
    axis.set_ylabel("Gain\n(percentage points)")
    axis.grid(axis="y")
    baseline = results.baselines[title]
    caption = results.caption(
        f"{results.shown(title)} minus {baseline_title}, {results.conditions}. The method "
        f"{baseline.difference}.",
        "" if baseline.transfer_alone else "This is not the effect of transfer alone.",
    )
    yield Plot("gain", "Gain per subject", caption, figure)


def selection_effect(results: Results) -> Iterator[Block]:
    """Figure 8 of Li et al. 2021: the same methods with and without subject selection."""
    plain = {results.series[title].recipe: title for title in results.unbiased}
    pairs = {}
    for title, series in results.series.items():
        without = " > ".join(s for s, traits in series.stages if "selects_subjects" not in traits)
        if without != series.recipe and without in plain:
            pairs[title] = plain[without]
    if not pairs:
        return
    lines = _with_and_without(results, pairs)
    figure, axis = style.canvas(2.8, width=max(style.WIDTH, 0.1 * len(results.subjects)))
    for index, values in enumerate(lines.values()):
        axis.plot(
            100 * values.to_numpy(), linestyle="none", markersize=6, **style.line_style(index)
        )
    style.subject_ticks(axis, results.subjects)
    axis.set_ylabel(results.score_heading)
    axis.grid()
    style.legend(figure, list(axis.lines), list(lines))
    caption = sentences(
        f"Mean of {', '.join(pairs)}, and of the same without source selection "
        f"({', '.join(pairs.values())}), {results.conditions}.",
        LEAK_NOTE if results.leaked.shape[1] else "",
        results.data,
    )
    yield Plot(
        "subject-selection", "With and without selection of source subjects", caption, figure
    )


def _with_and_without(results: Results, pairs: dict[str, str]) -> dict[str, pd.Series]:
    """Mean accuracy by subject. Other hyperparameters are selected alike on both sides."""
    selecting, plain = list(pairs), list(pairs.values())
    lines = {}
    unbiased = all(title in results.unbiased for title in selecting)
    leaked = all(title in results.leaked for title in selecting)
    plain_leaks = leaked and any(title in results.leaked for title in plain)
    if unbiased or not plain_leaks:
        lines["All sources"] = results.unbiased[plain].mean(axis=1)
    if unbiased:
        lines["Selected sources"] = results.unbiased[selecting].mean(axis=1)
    if plain_leaks:
        scores = [results.leaked.get(title, results.unbiased[title]) for title in plain]
        lines[f"All sources{LEAK_MARK}"] = pd.concat(scores, axis=1).mean(axis=1)
    if leaked:
        lines[f"Selected sources{LEAK_MARK}"] = results.leaked[selecting].mean(axis=1)
    return lines
