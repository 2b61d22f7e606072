"""The jobs behind the figures that look inside methods, on one example target."""

from collections.abc import Callable
from typing import Any

from mitransfer.errors import InputError, listing
from mitransfer.names import name_key
from mitransfer.study.schema import Figures, Study
from mitransfer.study.variants import Variant
from mitransfer.workflow.graph import Graph
from mitransfer.workflow.job import Job
from mitransfer.workflow.jobs.experiment import ExperimentJobs

_ALIGNING = {"align", "hybrid_align"}
_ADAPTING = {"mean_alignment", "coral", "gfk", "tca", "jda", "wbda", "jgsa", "mekt", "tjm"}
# For each figure: the stages that give it something to show, and how many methods fit in it.
_FIGURES = {
    "embedding": (_ALIGNING | _ADAPTING, 3),
    "topography": ({"csp", "fisher_csp", "adapted_csp"}, 6),
    "covariance": (_ALIGNING, 1),
    "feature_alignment": ({"class_alignment"}, 1),
}


def check_figures(figures: Figures, experiments: list[ExperimentJobs]) -> None:
    """Refuse a method or subject under `figures` that no experiment has."""
    present = {
        "methods": [variant.name for jobs in experiments for variant in jobs.variants],
        "subject": [subject for jobs in experiments for subject in jobs.subjects],
    }
    subjects = [figures.subject] if figures.subject else []
    wanted = {"methods": figures.methods or [], "subject": subjects}
    for key, names in wanted.items():
        for name in names:
            if name_key(name) not in map(name_key, present[key]):
                known = listing(dict.fromkeys(present[key]))
                raise InputError(
                    f"figures.{key}: no experiment has '{name}'. Choose from: {known}."
                )


def add_view_jobs(jobs: ExperimentJobs, study: Study, graph: Graph) -> list[dict[str, Any]]:
    """The recordings' view, then the methods', each with its files and the figures it feeds."""
    wanted = name_key(study.figures.subject or "")
    target = next((s for s in jobs.subjects if name_key(s) == wanted), jobs.subjects[0])
    shown = {figure: _shown_in(figure, jobs.variants, study.figures) for figure in _FIGURES}
    if not study.figures.embeddings:
        shown["embedding"] = []

    def view(variant: Variant | None, feeds: list[str]) -> dict[str, Any]:
        names = {"method": variant.name if variant else "recordings", "target": target}
        job = jobs.view_job(variant, target)
        path = graph.add(job, **names)
        files = [path]
        if "embedding" in feeds:
            embed = Job("embed", f"{job.title}, t-SNE", {"view": path, "seed": study.seed}, [path])
            files.append(graph.add(embed, **names))
        method = [variant.name, variant.params_json] if variant else None
        return {"method": method, "feeds": feeds, "files": files}

    # The recordings are the "before" of every figure that has a method to show.
    views = [view(None, [figure for figure in shown if shown[figure]])]
    for variant in jobs.variants:
        if feeds := [figure for figure in shown if variant in shown[figure]]:
            views.append(view(variant, feeds))
    return views


def _shown_in(figure: str, variants: list[Variant], figures: Figures) -> list[Variant]:
    """The first methods that have something to show in the figure, and no two that look alike."""
    stages, room = _FIGURES[figure]
    candidates = [variant for variant in variants if _look(variant, stages)]
    if figures.methods:
        named = set(map(name_key, figures.methods))
        candidates = [variant for variant in candidates if name_key(variant.name) in named]
    # Methods that the study names are shown even if alike, and every method has other filters.
    elif figure != "topography":
        candidates = _first_of_each(candidates, lambda variant: _look(variant, stages))
        # Li et al. 2021 embed hybrid alignment for both classifiers, without displacing another.
        hybrids = sum(_look(variant, stages).startswith("hybrid_align") for variant in candidates)
        if figure == "embedding" and hybrids > 1:
            room += 1
    return _first_of_each(candidates, lambda variant: variant.name)[:room]


def _look(variant: Variant, stages: set[str]) -> str:
    """What decides how a method looks in a figure about these stages; empty if it has none."""
    uses = [use for use in variant.recipe.uses if use.stage.name in stages]
    words = list(map(str, uses))
    # Hybrid alignment's lambda is chosen for the classifier, and so differs with it.
    if any(use.stage.name == "hybrid_align" for use in uses):
        words.append(variant.recipe.uses[-1].stage.name)
    return " ".join(words)


def _first_of_each(variants: list[Variant], kind: Callable[[Variant], str]) -> list[Variant]:
    first: dict[str, Variant] = {}
    for variant in variants:
        first.setdefault(kind(variant), variant)
    return list(first.values())
