"""Auto's accuracy on each of three data sets, with hyperparameters chosen on the other two."""

from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

from auto_choice import Chooser
from auto_tasks import FAMILIES, Problem, problems
from inputs import predictions, timed
from mitransfer import memoisation

BASELINES = ("EA-CSP", "RA", "MEKT-R")
LABELS = (10, 20, 40)
Constants = dict[str, dict[str, Any]]  # by the data set that was held out when they were chosen


def rows(data: Path | None) -> Iterator[list[str]]:
    """The hyperparameters chosen without each data set, accuracies in per cent, and run times."""
    memoisation.BUDGET_BYTES = 6 * 2**30  # all tasks are scored again for each variant
    every = problems(data)
    chooser = Chooser(every)
    held_out = {family: chooser.constants(without=family) for family in FAMILIES}
    chosen = {f"without {family}": params for family, params in held_out.items()}
    names = list(held_out[FAMILIES[0]])
    choices = list(held_out.values())
    chosen["median (the default)"] = {
        name: median(choice[name] for choice in choices) for name in names
    }
    yield from _heading(f"Chosen among {chooser.variants_tried} variants", *names)
    yield from ([how, *(str(params[name]) for name in names)] for how, params in chosen.items())
    yield from _without_labels(every, held_out)
    yield from _by_protocol([problem for problem in every if not problem.stress], held_out)
    memoisation.forget()
    for family in FAMILIES:
        case = next(problem for problem in every if problem.family == family).cases[0]
        seconds = timed(lambda: predictions("Auto", {}, *case))[0]  # noqa: B023
        yield [f"Seconds for a target of {family}, nothing cached", f"{seconds:.2f}"]


def _heading(*columns: str) -> list[list[str]]:
    return [[], list(columns), ["---"] * len(columns)]


def _without_labels(every: list[Problem], held_out: Constants) -> Iterator[list[str]]:
    yield from _heading("Task", *(f"`{name}`" for name in (*BASELINES, "Auto-1", "Auto")), "Lead")
    table = {}
    for problem in every:
        baselines = [problem.accuracy(name, {}) for name in BASELINES]
        auto = problem.accuracy("Auto", held_out[problem.family])
        table[problem] = [*baselines, problem.accuracy("Auto-1", {}), auto, auto - max(baselines)]
    for family in FAMILIES:
        plain = [problem for problem in every if problem.family == family and not problem.stress]
        yield from (_row(f"{family}, {problem.name}", table[problem]) for problem in plain)
        yield _row(f"**{family}, mean**", np.mean([table[problem] for problem in plain], axis=0))
    yield _row(
        "**All, mean**",
        np.mean([table[problem] for problem in every if not problem.stress], axis=0),
    )
    yield from (
        _row(f"{problem.family}, {problem.name}", table[problem])
        for problem in every
        if problem.stress
    )


def _row(name: str, values: Any) -> list[str]:
    return [name, *(f"{value:.1f}" for value in values[:-1]), f"{values[-1]:+.1f}"]


def _by_protocol(plain: list[Problem], held_out: Constants) -> Iterator[list[str]]:
    protocols: dict[str, dict[str, Any]] = {"No calibration": {}}
    protocols |= {f"{count} trials": {"calibration": [count]} for count in LABELS}
    protocols["Online"] = {"online": True}
    yield from _heading("Data set", *protocols, "`EA-CSP` online")
    for family in FAMILIES:
        members = [problem for problem in plain if problem.family == family]
        runs = [("Auto", held_out[family], protocol) for protocol in protocols.values()]
        means = (
            np.mean([problem.accuracy(name, params, **protocol) for problem in members])
            for name, params, protocol in (*runs, ("EA-CSP", {}, {"online": True}))
        )
        yield [family, *(f"{mean:.1f}" for mean in means)]
