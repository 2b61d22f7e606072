"""Accuracy against a swept parameter."""

import pytest

from mitransfer.report.figures.sweeps import sweeps
from support.reports import first_results
from support.running import run_jobs, study_of, table

K, CHANNELS = [1, 2, 4], [3, 5]


def figures_of(methods):
    data = {"simulated": {"subjects": 2, "trials": 10, "channels": 6}}
    results = first_results(run_jobs(study_of(data, methods=methods)))
    return {plot.name: plot.figure for plot in sweeps(results)}


def legend_of(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def test_over_two_parameters_each_panel_has_all_eight_methods_of_he_and_wu():
    methods = [{"name": name, "k": K} for name in ("TS", "RA-TS")]
    methods += [{"name": n, "k": K, "n_channels": CHANNELS} for n in ("CS2-TS", "CS2-RA-TS")]
    methods += ["MDRM", "RA", *({"name": n, "n_channels": CHANNELS} for n in ("CS2", "CS2-RA"))]
    figure = figures_of(methods)["sweep-k"]
    assert [axis.get_title() for axis in figure.axes] == ["n_channels=3", "n_channels=5"]
    names = legend_of(figure)
    assert len(names) == len(methods)
    scores = table()
    for axis, channels in zip(figure.axes, CHANNELS, strict=True):
        for name, line in zip(names, axis.lines, strict=True):
            rows = scores[scores.method == name]
            if name.startswith("CS2"):
                rows = rows[rows.params.str.contains(f'"n_channels": {channels}')]
            means = list(100 * rows.groupby("params").accuracy.mean())
            expected = means if name.endswith("TS") else 2 * means
            assert list(line.get_ydata()) == pytest.approx(expected, abs=1e-3)


def test_a_fixed_parameter_goes_into_the_legend_and_makes_no_panel():
    methods = [{"name": "TS", "k": K}, {"name": "CS2-TS", "k": K, "n_channels": 3}]
    figure = figures_of(methods)["sweep-k"]
    assert [axis.get_title() for axis in figure.axes] == ["Subject 01", "Subject 02", "Mean"]
    assert legend_of(figure) == ["TS", "CS2-TS (n_channels=3)"]
