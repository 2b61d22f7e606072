"""The methods paragraph for a paper: its order, and its sentences on methods and statistics."""

from collections.abc import Iterable

from mitransfer.evaluation.statistics import FEWEST_SUBJECTS
from mitransfer.report.data.results import LEAKED, Results
from mitransfer.report.data.series import Series, short
from mitransfer.report.data.wording import in_words, sentences
from mitransfer.report.text import preprocessing, protocol

# As in `methods.scorers`, which the report may not import. A test holds them equal.
MOST_HELD_OUT = 10
_CITED = {"he2019": "He and Wu, 2019"}  # the others are "et al."


def methods_paragraph(results: Results) -> str:
    """It says only what was done in this experiment."""
    return sentences(
        preprocessing.subjects(results),
        preprocessing.preparation(results),
        preprocessing.source_datasets(results),
        preprocessing.repairs(results),
        protocol.transfer(results),
        protocol.order(results),
        protocol.calibration(results),
        protocol.unlabelled_trials(results),
        _names(results),
        _calibration_use(results),
        _selection(results),
        _sweeps(results),
        _averaging(results),
        _measure(results),
        _inference(results),
    )


def _averaging(results: Results) -> str:
    scores = results.scores
    within = []
    if results.settings["split"] == "kfold":
        within.append("folds")
    if protocol.draws(results) > 1:
        within.append("calibration draws")
    levels = [" and ".join(within)] if within else []
    if scores.groupby("target")["session"].nunique().max() > 1:
        levels.append("sessions, with equal weights")
    if not levels:
        return "The subject was the unit of analysis."
    return f"Each subject's accuracy was averaged over {', then '.join(levels)}."


def _measure(results: Results) -> str:
    if not results.unequal_classes:
        return ""
    return "As the classes were imbalanced, methods were ranked and tested by balanced accuracy."


def _inference_over_trials(results: Results) -> str:
    return sentences(
        f"With fewer than {FEWEST_SUBJECTS} subjects, we give 95 % Clopper-Pearson confidence "
        "intervals over trials, counting each trial once; they hold for these subjects only.",
        "Methods were compared with the best by McNemar's test, with Holm's correction."
        if results.n_ranked > 1
        else "",
    )


def _inference(results: Results) -> str:
    if not results.n_ranked:
        return "No method had an unbiased score, so we give no confidence intervals or tests."
    if results.few_subjects:
        return _inference_over_trials(results)
    intervals = "We give 95 % confidence intervals (Student's t) over subjects"
    if results.n_ranked == 1:
        return f"{intervals}."
    return (
        f"{intervals}, for means and for paired differences, without correction. Methods were "
        "compared by two-sided sign-flip permutation tests, paired by subject, with Holm's "
        "correction within each table; paired t-tests are given uncorrected."
    )


def _names(results: Results) -> str:
    """Each method with its paper, and with the values that the study set."""
    by_name: dict[str, list[Series]] = {}
    for series in results.series.values():
        by_name.setdefault(series.name, []).append(series)
    by_paper: dict[str | None, list[str]] = {}
    for variants in by_name.values():
        by_paper.setdefault(variants[0].paper, []).append(_named(variants))
    groups = [
        f"{in_words(named)} (after {_cited(paper)})" if paper else in_words(named)
        for paper, named in by_paper.items()
    ]
    return f"The {'methods were' if len(by_name) > 1 else 'method was'} {'; '.join(groups)}."


def _cited(paper: str) -> str:
    """A paper's key is its first author and year."""
    return _CITED.get(paper) or f"{paper[:-4].capitalize()} et al., {paper[-4:]}"


def _named(variants: list[Series]) -> str:
    first = variants[0]
    name = f"{first.name} [{first.written}]" if first.written else first.name
    details = ["our reconstruction"] if first.reconstruction else []
    for key in dict.fromkeys(key for series in variants for key in series.values):
        values = (short(series.values.get(key, "its default")) for series in variants)
        details.append(f"{key} = {in_words(dict.fromkeys(values), 'or')}")
    return f"{name} ({'; '.join(details)})" if details else name


def _listed(methods: Iterable[Series]) -> str:
    return in_words(dict.fromkeys(series.name for series in methods))


def _calibration_use(results: Results) -> str:
    """Having calibration trials does not mean that every method learnt from them."""
    if not results.size:
        return ""
    if learners := _listed(series for series in results.series.values() if series.learns):
        return f"Only {learners} could be trained on the calibration trials."
    return "No method was trained on the calibration trials."


def _selection(results: Results) -> str:
    """What each `selection` in the scores means for these methods."""

    def searching(how: str) -> str:
        titles = results.scores.loc[results.scores["selection"] == how, "series"].unique()
        return _listed(results.series[title] for title in titles if results.series[title].searches)

    parts = []
    if named := searching("calibration"):
        parts.append(
            f"{named} selected hyperparameters or sources by accuracy on the calibration trials."
        )
    if named := searching("sources"):
        when = "Without calibration trials, " if results.size else ""
        parts.append(
            f"{when}{named} selected hyperparameters on the sources, {_held_out(results)}."
        )
    if named := _listed(series for series in results.series.values() if series.tuned):
        parts.append(
            f"The classifier of {named} was tuned by cross-validation on its training set."
        )
    if named := searching(LEAKED):
        parts.append(
            f"In rows marked [test labels], {named} selected hyperparameters or sources on the "
            "test labels; this leakage biases those rows, so we excluded them from rankings and "
            "tests."
        )
    only_leaked = [
        series for title, series in results.series.items() if title not in results.unbiased
    ]
    if named := _listed(only_leaked):
        parts.append(f"There are no unbiased rows of {named}.")
    return " ".join(parts)


def _held_out(results: Results) -> str:
    sources = results.n_other_subjects + sum(len(each.subjects) for each in results.source_datasets)
    if sources > MOST_HELD_OUT:
        return f"leaving out each of {MOST_HELD_OUT} source subjects in turn"
    if sources > 1:
        return "leaving out each source subject in turn"
    return "leaving out each session in turn, or each half if there was only one"


def _sweeps(results: Results) -> str:
    """The best of several settings is itself a choice on the test labels."""
    if not results.sweeps:
        return ""
    return (
        f"Each hyperparameter setting of {in_words(results.sweeps)} was scored; the best (†) was "
        "selected on those same scores, so its score is optimistic."
    )
