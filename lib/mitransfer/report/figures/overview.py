"""Experiments side by side: a combined ranking, their scores, and the source tasks of one task."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from mitransfer.evaluation.statistics import FEWEST_SUBJECTS, compare, mean_ranks
from mitransfer.report.data.blocks import (
    BLANK,
    Block,
    Cell,
    Plot,
    Section,
    Table,
    count,
    mean_and_interval,
    number,
    p_value,
    percent,
)
from mitransfer.report.data.results import STUDENT_NOTE, SWEEP_MARK, TOO_FEW_SUBJECTS, Results
from mitransfer.report.data.wording import clipped, counted, sentences
from mitransfer.report.figures import style
from mitransfer.study.body_parts import sources_fit

_SIDE_BY_SIDE = "Experiments side by side"
_MOST_PANELS = 6
_DO_NOT_CHANGE_SCORES = ("confounds", "oracle", "unlabelled")


def overview(sections: list[Section]) -> Iterator[Block]:
    """Only experiments with the same transfer, calibration and measure are set together."""
    yield from source_tasks(sections)
    groups: dict[str, list[Section]] = {}
    for section in sections:
        if section["accuracies"]:
            scale = ", by balanced accuracy" if section["balanced"] else ""
            groups.setdefault(section["setting"] + scale, []).append(section)
    for place, (setting, group) in enumerate(groups.items(), start=1):
        yield from _combined(f"combined-{place}", setting, group)
        yield from _side_by_side(f"experiments-{place}", setting, group)
        yield from _by_subject(f"experiments-{place}-subjects", setting, group)


def _combined(name: str, setting: str, sections: list[Section]) -> Iterator[Block]:
    """Each data set counts once, by its experiment with most methods."""
    fullest: dict[str, Section] = {}
    for section in sorted(sections, key=lambda section: -len(section["accuracies"])):
        fullest.setdefault(section["dataset"], section)
    used = list(fullest.values())
    titles = _shared_methods(used)
    if len(used) < 2 or len(titles) < 2:
        return
    scores = [np.array([section["accuracies"][title] for title in titles]) for section in used]
    ranks = np.mean([mean_ranks(matrix) for matrix in scores], axis=0).round(12)
    means = np.array([matrix.mean(axis=1) for matrix in scores]).T
    rows: list[list[Cell]] = [
        [
            count(1 + int(np.sum(ranks < ranks[index]))),
            _shown_in_all(titles[index], used),
            number(ranks[index]),
            percent(means[index].mean()),
            *map(percent, means[index]),
        ]
        for index in np.argsort(ranks, kind="stable")
    ]
    columns = ["Rank", "Method", "Mean rank", "Accuracy (%)", *(each["name"] for each in used)]
    caption = (
        f"Unbiased scores of the methods that all these experiments have, under {setting}. Methods "
        "are ranked within each subject, and each data set counts once, by its experiment with the "
        f"most methods. {_data_of(used)}"
    )
    yield Table(name, "Ranking over data sets", caption, columns, rows)


def _side_by_side(name: str, setting: str, sections: list[Section]) -> Iterator[Block]:
    """Figure 9 of Zheng et al. 2020."""
    titles = _shared_methods(sections)[: len(style.COLOURS)]
    if len(sections) < 2 or not titles:
        return
    means = np.array(
        [[np.mean(section["accuracies"][title]) for title in titles] for section in sections]
    )
    names = [section["name"] for section in sections]
    titles = [_shown_in_all(title, sections) for title in titles]
    figure, axis = style.marked_rows(names, titles, 100 * means, "Accuracy (%)", joined=False)
    axis.grid()
    caption = (
        f"Mean accuracy of the leading methods that the experiments share, under {setting}. Each "
        "has its own trials and preprocessing, and they are not tested against one another. "
        f"{_data_of(sections)}"
    )
    yield Plot(name, _SIDE_BY_SIDE, caption, figure)
    rows: list[list[Cell]] = [
        [experiment, *map(percent, row)] for experiment, row in zip(names, means, strict=True)
    ]
    columns = ["Experiment", *titles]
    yield Table(name, f"{_SIDE_BY_SIDE}, in numbers", caption, columns, rows, folded=True)


def _by_subject(name: str, setting: str, sections: list[Section]) -> Iterator[Block]:
    """Table 2 of Zheng et al. 2020: several tasks of one data set, subject by subject."""
    tasks = {frozenset(section["classes"]) for section in sections}
    if len(tasks) < 2 or len({section["dataset"] for section in sections}) > 1:
        return
    subjects = list(dict.fromkeys(name for section in sections for name in section["subjects"]))
    rows: list[list[Cell]] = []
    for title in _shared_methods(sections)[: len(style.COLOURS)]:
        for section in sections:
            scores, shown = _scores_of(section)[title], _shown_in_all(title, sections)
            cells = [percent(scores[name]) if name in scores else BLANK for name in subjects]
            rows.append([shown, section["name"], *cells, percent(scores.mean())])
    if rows:
        caption = f"Accuracy (%) of each subject, under {setting}. {_data_of(sections)}"
        columns = ["Method", "Experiment", *subjects, "Mean"]
        yield Table(name, f"{_SIDE_BY_SIDE}, by subject", caption, columns, rows, folded=True)


def _scores_of(section: Section) -> pd.DataFrame:
    """Subjects x unbiased methods."""
    return pd.DataFrame(section["accuracies"], index=section["subjects"])


def _shared_methods(sections: list[Section]) -> list[str]:
    """The methods that all have. A user's name may stand for another recipe in each."""
    first, *others = sections
    return [
        title
        for title in first["accuracies"]
        if all(
            title in other["accuracies"] and other["recipes"][title] == first["recipes"][title]
            for other in others
        )
    ]


def _data_of(sections: list[Section]) -> str:
    """For the end of a caption."""
    parts = []
    if len({frozenset(section["classes"]) for section in sections}) > 1:
        classes = (f"{section['name']}: {', '.join(section['classes'])}" for section in sections)
        parts.append(f"The classes differ ({'; '.join(classes)}).")
    if any(section["sweep_winners"] for section in sections):
        parts.append("† marks the best setting of a sweep in some experiment, selected post hoc.")
    return " ".join([*parts, *dict.fromkeys(section["data"] for section in sections)])


def _shown_in_all(title: str, sections: list[Section]) -> str:
    """Marked if it is the best of a sweep in any of them."""
    won = any(title in section["sweep_winners"] for section in sections)
    return title + SWEEP_MARK if won else title


def source_task(results: Results) -> dict[str, Any] | None:
    """For the section. Experiments with the same `target` differ in their source classes alone."""
    settings = dict(results.settings)
    sources = settings.pop("source_classes")
    if not sources:
        return None
    for key in _DO_NOT_CHANGE_SCORES:
        del settings[key]
    return {
        "classes": sources,
        "derived": results.about["sources_derived"],
        "target": json.dumps([settings, results.metric], sort_keys=True),
    }


def source_tasks(sections: list[Section]) -> Iterator[Block]:
    """Paired tests between the source tasks of each target task (Zheng et al. 2020, 3.4)."""
    groups: dict[str, list[Section]] = {}
    for section in sections:
        if section["source_task"] and section["accuracies"]:
            groups.setdefault(section["source_task"]["target"], []).append(section)
    several = [group for group in groups.values() if len(set(map(_sources, group))) > 1]
    for place, group in enumerate(several, start=1):
        yield from _compare_source_tasks(f"source-tasks-{place}", group)


def _sources(section: Section) -> str:
    return " / ".join(section["source_task"]["classes"])


def _likeness(section: Section) -> str:
    """Empty if the names give no body parts."""
    fits = sources_fit(section["source_task"]["classes"], section["classes"])
    if fits is None:
        return ""
    if all(fits):
        return "similar"
    return "partly similar" if any(fits) else "dissimilar"


def _compare_source_tasks(name: str, group: list[Section]) -> Iterator[Block]:
    titles = _shared_methods(group)
    in_all = set.intersection(*(set(section["subjects"]) for section in group))
    subjects = [subject for subject in group[0]["subjects"] if subject in in_all]
    if not (titles and subjects):
        return
    scores = [_scores_of(section).loc[subjects] for section in group]
    classes = group[0]["classes"]
    shared = any(set(classes) & set(section["source_task"]["classes"]) for section in group)
    measure = "Balanced accuracy" if group[0]["balanced"] else "Accuracy"
    caption = sentences(
        f"{measure} (%) on {' / '.join(classes)} from each source task, under "
        f"{group[0]['setting']}.",
        f"This is for the {counted(len(subjects), 'subject')} that all these experiments have."
        if any(len(section["subjects"]) > len(subjects) for section in group)
        else "",
        "A class that is also a source is scored on half of its trials."
        if shared
        else "All source tasks have the same calibration trials and the same scored trials.",
        "Judged by the body parts in the class names, a source task is similar if each of its "
        "classes is most like the target class that it stands for, and dissimilar if none is.",
    )
    heading = f"Source tasks for {' / '.join(classes)}"
    marks = f"Dots are subjects, and the diamond is their mean. {_data_of(group)}"
    figure = _source_task_figure(group, scores, titles[:_MOST_PANELS], measure)
    yield Plot(name, heading, sentences(caption, marks), figure)
    tests = (
        "Differences from the first source task are in percentage points, paired by subject. "
        f"{STUDENT_NOTE} Holm's correction applies to this table's sign-flip permutation tests."
    )
    if len(subjects) < FEWEST_SUBJECTS:
        tests = TOO_FEW_SUBJECTS
    columns = ["Method", "Experiment", "Source task", "By body parts", f"{measure} (%)"]
    columns += ["Difference", "95 % interval", "Better", "Worse", "p (Holm)"]
    caption = sentences(caption, tests, _data_of(group))
    rows = _source_task_rows(group, scores, titles)
    yield Table(name, f"{heading}, in numbers", caption, columns, rows)


def _source_task_rows(
    group: list[Section], scores: list[pd.DataFrame], titles: list[str]
) -> list[list[Cell]]:
    pairs = [(title, place) for title in titles for place in range(1, len(group))]
    differences = np.array([scores[place][title] - scores[0][title] for title, place in pairs])
    tests = dict(zip(pairs, compare(differences, group[0]["seed"]), strict=True))
    rows = []
    for title in titles:
        for place, section in enumerate(group):
            derived = " (derived)" if section["source_task"]["derived"] else ""
            row: list[Cell] = [_shown_in_all(title, group), section["name"]]
            row += [_sources(section) + derived, _likeness(section) or BLANK]
            row.append(percent(scores[place][title].mean()))
            if test := tests.get((title, place)):
                row += mean_and_interval(test.difference)
                row += [count(test.better), count(test.worse), p_value(test.p_holm)]
            else:
                row += [BLANK] * 5
            rows.append(row)
    return rows


def _source_task_figure(
    group: list[Section], scores: list[pd.DataFrame], titles: list[str], measure: str
) -> Any:
    """A panel for each method, in which a line follows each subject from source to source."""
    if len(group) <= 2:
        columns = 3
    elif len(group) <= 4:
        columns = 2
    else:
        columns = 1
    figure, axes = style.panels(len(titles), columns, 2.5, sharey=True)
    ticks = []
    for section in group:
        lines = [clipped(name, 16) for name in section["source_task"]["classes"]]
        if likeness := _likeness(section):
            lines.append(f"({likeness})")
        ticks.append("\n".join(lines))
    for axis, title in zip(axes, titles, strict=True):
        values = 100 * np.array([table[title] for table in scores])
        axis.plot(values, "o-", color=style.SKY, linewidth=0.7, markersize=3.5)
        axis.plot(values.mean(axis=1), "D-", color=style.INK)
        axis.set_xticks(range(len(group)), ticks, size=8)
        axis.set(title=style.wrapped(_shown_in_all(title, group)), xlim=(-0.5, len(group) - 0.5))
        axis.grid(axis="y")
    figure.supylabel(f"{measure} (%)", size=9)
    return figure
