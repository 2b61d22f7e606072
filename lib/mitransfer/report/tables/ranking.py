"""The ranking of an experiment's unbiased rows, and the accuracies behind it."""

from collections.abc import Iterator

from mitransfer.evaluation.statistics import friedman, mean_ranks
from mitransfer.report.data import statistics
from mitransfer.report.data.blocks import (
    BLANK,
    Block,
    Cell,
    Table,
    count,
    interval,
    number,
    percent,
)
from mitransfer.report.data.results import STUDENT_NOTE, TOO_FEW_SUBJECTS, Results
from mitransfer.report.data.statistics import CHANCE, above_chance, at_chance, chance_levels
from mitransfer.report.data.wording import in_words


def ranking_table(results: Results) -> Table:
    """One row for each unbiased method, the best first. Equal means share a rank."""
    unbiased = results.unbiased
    ranks = mean_ranks(unbiased.to_numpy(float).T)
    headings = {"accuracy": "Accuracy (%)", "balanced_accuracy": "Balanced (%)"}
    other = "accuracy" if results.unequal_classes else "balanced_accuracy"
    beside, kappa = results.matrix(column=other), results.matrix(column="kappa")
    selections = results.reported(results.scores).groupby("series")["selection"].first()
    places = unbiased.mean().round(12).rank(method="min", ascending=False)
    accuracies = statistics.accuracies(results)
    rows: list[list[Cell]] = [
        [
            count(int(places[title])),
            results.shown(title),
            percent(accuracy.mean),
            BLANK if accuracy.sd is None else percent(accuracy.sd),
            interval(accuracy.interval),
            percent(beside[title].mean()),
            number(kappa[title].mean()),
            number(rank, 1),
            count(above_chance(results, title)),
            selections[title],
        ]
        for (title, accuracy), rank in zip(accuracies.items(), ranks, strict=True)
    ]
    columns = ["Rank", "Method", headings[results.metric], "SD", "95 % interval", headings[other]]
    columns += ["Kappa", "Friedman rank", "Subjects above chance", "Selected on"]
    caption = results.caption(
        f"Mean and standard deviation (SD) over subjects, {results.conditions}.",
        _intervals(results),
        "Rows selected on the test labels are not ranked." if results.leaked.shape[1] else "",
        _friedman(results),
    )
    return Table("ranking", "Ranking", caption, columns, rows)


def _intervals(results: Results) -> str:
    estimates = statistics.accuracies(results).values()
    ends = [end for estimate in estimates for end in estimate.interval or ()]
    if not ends:
        return ""
    if results.few_subjects:
        return "The confidence interval (CI) is over trials, and holds for these subjects only."
    if min(ends) >= 0 and max(ends) <= 1:
        return STUDENT_NOTE
    return f"{STUDENT_NOTE} It is symmetric, and so may extend below 0 or above 100 %."


def _friedman(results: Results) -> str:
    if results.few_subjects:
        return TOO_FEW_SUBJECTS
    test = friedman(results.unbiased.to_numpy(float).T)
    if not test:
        return "Friedman's test needs three methods whose scores differ."
    statistic, p = test
    relation = "< 0.001" if p < 0.001 else f"= {p:.3f}"
    return f"Friedman's test: chi-square({results.n_ranked - 1}) = {statistic:.1f}, p {relation}."


def subject_table(results: Results) -> Iterator[Block]:
    """Every method's score for every subject, above each subject's chance threshold."""
    matrix, levels = results.all_rows, chance_levels(results)
    rows: list[list[Cell]] = [
        [title, *map(percent, matrix[title]), percent(matrix[title].mean())] for title in matrix
    ]
    failing = at_chance(results) if results.n_ranked else []
    who = f"{'subject' if len(failing) == 1 else 'subjects'} {in_words(failing)}"
    rows.append(["Chance threshold", *map(percent, levels["threshold"]), BLANK])
    rows.append(["Scored trials", *map(count, levels["trials"]), BLANK])
    caption = results.caption(
        f"{results.score_heading} of each target {results.conditions}. Random guessing exceeds "
        "a subject's chance threshold with a probability of at most 5 % (binomial test, "
        "uncorrected).",
        CHANCE,
        f"Corrected for the number of methods, none beats chance for {who}." if failing else "",
        "Scored trials are those of one calibration draw." if results.size else "",
        leaked=True,
    )
    columns = ["Method", *results.subjects, "Mean"]
    yield Table("subjects", "Accuracy per subject, in numbers", caption, columns, rows, folded=True)


def range_table(results: Results) -> Iterator[Block]:
    """Table 1 of Zheng et al. 2020: how much a subject's score depends on the calibration draw."""
    rows = results.reported(results.scores)
    if not results.size or rows["repeat"].nunique() < 2:
        return
    draws = rows.groupby(["series", "target", "repeat"])[results.metric].mean()
    ends = draws.groupby(["series", "target"]).agg(["min", "max"])
    cells: list[list[Cell]] = [
        [
            results.shown(title),
            subject,
            percent(results.unbiased[title][subject]),
            *map(percent, ends.loc[(title, subject), :]),
        ]
        for title in results.leading
        for subject in results.subjects
    ]
    over = "folds and draws" if results.settings["split"] == "kfold" else "draws"
    caption = results.caption(
        f"{results.score_heading} of each target {results.conditions}: the mean, lowest and "
        f"highest of its {rows['repeat'].nunique()} {over}, each averaged over its sessions."
    )
    columns = ["Method", "Subject", "Mean", "Lowest", "Highest"]
    yield Table("ranges", "Range over calibration draws", caption, columns, cells, folded=True)
