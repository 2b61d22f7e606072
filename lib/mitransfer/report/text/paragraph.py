"""The methods paragraph for a paper: the protocol, the methods and the statistics."""

from collections.abc import Iterable

from mitransfer.evaluation.statistics import FEWEST_SUBJECTS
from mitransfer.report.data.results import LEAKED, Results
from mitransfer.report.data.series import Series, short
from mitransfer.report.data.wording import in_words, sentences
from mitransfer.report.text import preprocessing

# As in `methods.scorers`, which the report may not import. A test holds them equal.
MOST_HELD_OUT = 10
_CITED = {"he2019": "He and Wu, 2019"}  # the others are "et al."
_BALANCED = "As the classes were imbalanced, methods were ranked and tested by balanced accuracy."


def methods_paragraph(results: Results) -> str:
    """It says only what was done in this experiment."""
    return sentences(
        preprocessing.subjects(results),
        preprocessing.preparation(results),
        preprocessing.source_datasets(results),
        preprocessing.repairs(results),
        _transfer(results),
        trial_order(results),
        _calibration(results),
        _unlabelled_trials(results),
        _names(results),
        _calibration_use(results),
        _selection(results),
        _sweeps(results),
        _averaging(results),
        _BALANCED if results.unequal_classes else "",
        _inference(results),
    )


def _transfer(results: Results) -> str:
    """What was predicted from what."""
    settings = results.settings
    if settings["transfer"] in ("subjects", "datasets"):
        who = "Each subject in turn" if len(results.subjects) > 1 else "The subject"
        term = " (leave-one-subject-out cross-validation)" if results.n_other_subjects else ""
        text = f"{who} was the target, with {_source_subjects(results)}{term}."
        if any(len(each["trials"]) > 1 for each in results.all_checks.values() if each["used"]):
            text += " All sessions of a source were used, and each session of the target was "
            text += "predicted on its own."
        return text
    if settings["transfer"] == "tasks":
        text = _between_tasks(settings["source_classes"], settings["classes"])
        if results.about["sources_derived"]:
            text += " The source classes were those whose body parts are most like the target "
            text += "classes', after Zheng et al. (2020)."
        return text
    if settings["split"] == "time":
        return "The first half of each session was the source for its second half."
    if settings["split"] == "kfold":
        return (
            f"Each session was divided at random into {settings['folds']} stratified folds, and "
            "each fold was scored with the other folds as the labelled source."
        )
    sources = "first session"
    if named := settings["source_sessions"]:
        sources = f"{'session' if len(named) == 1 else 'sessions'} {in_words(named)}"
    return (
        f"Each subject's {sources} served as the source for each of that subject's other sessions "
        "(cross-session transfer)."
    )


def _source_subjects(results: Results) -> str:
    others = results.n_other_subjects
    if not results.source_datasets:
        return "the other as source" if others == 1 else "all others as sources"
    theirs = f"the subjects of {in_words(dataset.name for dataset in results.source_datasets)}"
    if not others:
        return f"{theirs} as the only sources"
    return f"{'the other' if others == 1 else 'all others'} and {theirs} as sources"


def _between_tasks(sources: list[str], classes: list[str]) -> str:
    pairs = in_words(f"{old} standing for {new}" for old, new in zip(sources, classes, strict=True))
    text = f"The source was each subject's own trials, with {pairs} (cross-task transfer)."
    if shared := [name for name in sources if name in classes]:
        text += f" Trials of {in_words(shared)} went alternately to the source and to the target, "
        text += "so that none served as both."
    return text


def trial_order(results: Results) -> str:
    """Where the protocol speaks of time, the sessions in which that needs a qualification."""
    uses = ["the halves"] if results.settings["split"] == "time" else []
    if results.settings["online"]:
        uses.append("earlier and later trials")
    parts = []
    shuffled = results.sessions_in_order("shuffled")
    if uses and shuffled:
        parts.append(
            f"In {shuffled} the order of recording was unknown and the trials were shuffled, so "
            f"{' and '.join(uses)} refer to a random order, not to time."
        )
    if blocks := results.sessions_in_order("blocks"):
        parts.append(
            f"In {blocks} the classes were recorded in blocks, so slow drift may inflate scores."
        )
        if results.settings["split"] == "time":
            parts.append("There the source was the first half of each class.")
    return " ".join(parts)


def _calibration(results: Results) -> str:
    """How many labelled target trials there were, and how they were picked."""
    settings = results.settings
    if not results.size:
        return "There were no labelled calibration trials."
    sizes = in_words([size for size in results.sizes if size], "or")
    pool = {"kfold": "scored fold", "time": "second half"}.get(settings["split"], "target session")
    if settings["online"]:
        text = f"The first trials of each class in each {pool} ({sizes} in all) were the labelled "
        text += "calibration trials"
    else:
        times = {1: "once", 2: "twice"}.get(settings["repeats"], f"{settings['repeats']} times")
        text = f"Labelled calibration trials ({sizes} in all) were drawn at random per class from "
        text += f"each {pool}, {times}"
        if settings["calibration_folds"] > 1:
            text += f", with {settings['calibration_folds']} disjoint sets each time"
    text += "; they were the same for all methods and were not scored."
    if 0 in results.sizes:
        text += " Methods that do not need them were also scored with none."
    if len(results.sizes) > 1:
        text += f" Rankings and comparisons are for {results.size} calibration trials."
    return text


def _unlabelled_trials(results: Results) -> str:
    """What a method saw of the target."""
    settings = results.settings
    if settings["online"]:
        known = "the calibration trials, the current trial" if results.size else "the current trial"
        text = (
            f"Prediction was online: of the target's trials, it used only {known} and earlier ones."
        )
        if settings["band"] and results.dataset.has_signals and settings["filter"] != "causal":
            text += " The filter, however, was not causal."
        return text
    seen = {
        "kfold": "the whole session, for example to align it,",
        "time": "all trials of the second half",
    }.get(settings["split"], "all trials of a target session")
    text = f"Methods could use {seen} without labels."
    if settings["unlabelled"]:
        counts = in_words(sorted(settings["unlabelled"]), "or")
        text += f" In further runs they were shown only {counts} random unlabelled trials"
        if settings["split"] == "kfold":
            return f"{text} of the session, each of which was scored in its own fold."
        text += ", and were scored on those."
    return text


def _averaging(results: Results) -> str:
    settings = results.settings
    within = ["folds"] if settings["split"] == "kfold" else []
    draws = settings["repeats"] * settings["calibration_folds"]
    if results.size and not settings["online"] and draws > 1:
        within.append("calibration draws")
    levels = [" and ".join(within)] if within else []
    if results.scores.groupby("target")["session"].nunique().max() > 1:
        levels.append("sessions, with equal weights")
    if not levels:
        return "The subject was the unit of analysis."
    return f"Each subject's accuracy was averaged over {', then '.join(levels)}."


def _inference(results: Results) -> str:
    if not results.n_ranked:
        return "No method had an unbiased score, so we give no confidence intervals or tests."
    if results.few_subjects:
        tests = "Methods were compared with the best by McNemar's test, with Holm's correction."
        return sentences(
            f"With fewer than {FEWEST_SUBJECTS} subjects, we give 95 % Clopper-Pearson confidence "
            "intervals over trials, counting each trial once; they hold for these subjects only.",
            tests if results.n_ranked > 1 else "",
        )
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
    only_leaked = (each for each in results.series.values() if each.title not in results.unbiased)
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
