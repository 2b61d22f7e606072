"""The jobs behind the figures that look inside methods, on one example target."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from mitransfer.errors import InputError, listing
from mitransfer.methods.declarations import Figure
from mitransfer.methods.recipes import Use
from mitransfer.names import name_key
from mitransfer.study.schema import Figures
from mitransfer.study.variants import Variant
from mitransfer.workflow.job import Job, Phase, Rule
from mitransfer.workflow.jobs import estimates
from mitransfer.workflow.jobs.experiment import ExperimentJobs

VIEW = Rule(
    "view",
    ["_cache/views/{method}/{target}-{digest}.npz"],
    Phase.REPORT,
    product="figures",
    group="view",
    runs_method=True,
    quotes_names=False,
).declare()
EMBED = Rule(
    "embed",
    ["_cache/embeddings/{method}/{target}-{digest}.npz"],
    Phase.REPORT,
    product="figures",
    group="view",
    quotes_names=False,
).declare()

# How many methods fit in each figure. A stage's `drawn_in` says which figures can show it.
_ROOM: dict[Figure, int] = {
    "embedding": 3,
    "topography": 6,
    "covariance": 1,
    "feature_alignment": 1,
}


def check_figures(figures: Figures, experiments: list[ExperimentJobs]) -> None:
    """Refuse a method or subject under `figures` that no experiment has."""
    methods = [variant.name for jobs in experiments for variant in jobs.variants]
    subjects = [subject for jobs in experiments for subject in jobs.subjects]
    wanted = [("methods", name, methods) for name in figures.methods or []]
    wanted += [("subject", figures.subject, subjects)] if figures.subject else []
    for key, name, present in wanted:
        if name_key(name) not in map(name_key, present):
            known = listing(dict.fromkeys(present))
            raise InputError(f"figures.{key}: no experiment has '{name}'. Choose from: {known}.")


def add_view_jobs(jobs: ExperimentJobs) -> list[dict[str, Any]]:
    """The recordings' view, then the methods', each with its files and the figures it feeds."""
    figures = jobs.study.figures
    wanted = name_key(figures.subject or "")
    target = next((s for s in jobs.subjects if name_key(s) == wanted), jobs.subjects[0])
    shown = {figure: _shown_in(figure, jobs.variants, figures) for figure in _ROOM}
    if not figures.embeddings:
        shown["embedding"] = []
    # The recordings are the "before" of every figure that has a method to show.
    views = [_add_view(jobs, None, target, [figure for figure in shown if shown[figure]])]
    for variant in jobs.variants:
        if feeds := [figure for figure in shown if variant in shown[figure]]:
            views.append(_add_view(jobs, variant, target, feeds))
    return views


def _add_view(
    jobs: ExperimentJobs, variant: Variant | None, target: str, feeds: list[Figure]
) -> dict[str, Any]:
    """A method, or with None the recordings, on an example target that has been checked."""
    estimate = jobs.estimates.view(variant.recipe if variant else None)
    job = jobs.prediction(variant or jobs.variants[0], target, estimate)
    title = f"{jobs.name}: example of {variant.title if variant else 'the recordings'}"
    if variant:
        inputs = list(dict.fromkeys([*job.inputs, jobs.checks]))
        job = replace(job, rule=VIEW, title=title, inputs=inputs)
    else:
        signal = not jobs.preparation.inventory.only_covariances
        job = Job(
            VIEW,
            title,
            {**job.settings, "method": None, "signal": signal},
            [jobs.checks, jobs.epochs[target], *jobs.prepared[target]],
            listed=jobs.sources_listing(signal=False),
            after=job.after,
            **estimate,
        )
    names = {"method": variant.name if variant else "recordings", "target": target}
    path = jobs.graph.add(job, **names)
    files = [path]
    if "embedding" in feeds:
        settings = {"view": path, "seed": jobs.study.seed}
        embed = Job(EMBED, f"{title}, t-SNE", settings, [path], **estimates.embed())
        files.append(jobs.graph.add(embed, **names))
    method = [variant.name, variant.params_json] if variant else None
    return {"method": method, "feeds": feeds, "files": files}


def _shown_in(figure: Figure, variants: list[Variant], figures: Figures) -> list[Variant]:
    """The first methods that have something to show in the figure, and no two that look alike."""
    room = _ROOM[figure]
    candidates = [variant for variant in variants if _drawn(variant, figure)]
    if figure == "feature_alignment":  # Its first panels are before and after mean alignment.
        candidates = [each for each in candidates if each.recipe.has("aligns_feature_means")]
    if figures.methods:
        named = set(map(name_key, figures.methods))
        candidates = [variant for variant in candidates if name_key(variant.name) in named]
    # Methods that the study names are shown even if alike, and every method has other filters.
    elif figure != "topography":
        candidates = _first_of_each(candidates, lambda variant: _look(variant, figure))
        # Li et al. 2021 embed hybrid alignment for both classifiers, without displacing another.
        searching = sum(_drawn(each, figure)[0].stage.search == "settings" for each in candidates)
        if figure == "embedding" and searching > 1:
            room += 1
    return _first_of_each(candidates, lambda variant: variant.name)[:room]


def _drawn(variant: Variant, figure: Figure) -> list[Use]:
    return [use for use in variant.recipe.uses if figure in use.stage.drawn_in]


def _look(variant: Variant, figure: Figure) -> str:
    """What decides how a method looks in the figure."""
    uses = _drawn(variant, figure)
    words = list(map(str, uses))
    # A hyperparameter that is searched is chosen for the classifier, and so differs with it.
    if any(use.stage.search == "settings" for use in uses):
        words.append(variant.recipe.uses[-1].stage.name)
    return " ".join(words)


def _first_of_each(variants: list[Variant], kind: Callable[[Variant], str]) -> list[Variant]:
    first: dict[str, Variant] = {}
    for variant in variants:
        first.setdefault(kind(variant), variant)
    return list(first.values())
