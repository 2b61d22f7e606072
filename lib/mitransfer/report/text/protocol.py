"""The methods paragraph on the protocol: which trials were sources, were seen and were scored."""

from mitransfer.report.data.results import Results
from mitransfer.report.data.wording import in_words
from mitransfer.report.text.preprocessing import has_signals


def transfer(results: Results) -> str:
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
        if results.about.get("sources_derived"):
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
    named = settings["source_sessions"]
    if not named:
        sources = "first session"
    elif len(named) == 1:
        sources = f"session {named[0]}"
    else:
        sources = f"sessions {in_words(named)}"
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


def order(results: Results) -> str:
    """Where the protocol speaks of time, the sessions in which that needs a qualification."""
    uses = []
    if results.settings["split"] == "time":
        uses.append("the halves")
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


def draws(results: Results) -> int:
    """How many calibration sets there are of each size above 0."""
    settings = results.settings
    if settings["online"] or not results.size:
        return 1
    return settings["repeats"] * settings["calibration_folds"]


def calibration(results: Results) -> str:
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
        text = f"Labelled calibration trials ({sizes} in all) were drawn at random per class from "
        text += f"each {pool}, " + _times(settings["repeats"])
        if settings["calibration_folds"] > 1:
            text += f", with {settings['calibration_folds']} disjoint sets each time"
    text += "; they were the same for all methods and were not scored."
    if 0 in results.sizes:
        text += " Methods that do not need them were also scored with none."
    if len(results.sizes) > 1:
        text += f" Rankings and comparisons are for {results.size} calibration trials."
    return text


def _times(count: int) -> str:
    return {1: "once", 2: "twice"}.get(count, f"{count} times")


def unlabelled_trials(results: Results) -> str:
    """What a method saw of the target."""
    settings = results.settings
    if settings["online"]:
        known = "the calibration trials, the current trial" if results.size else "the current trial"
        text = (
            f"Prediction was online: of the target's trials, it used only {known} and earlier ones."
        )
        filtered = settings["band"] and has_signals(results)
        if filtered and settings["filter"] != "causal":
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
