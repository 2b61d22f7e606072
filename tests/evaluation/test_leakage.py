"""The promise that no method is shown the labels it is scored on, for every method and protocol."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from mitransfer.evaluation.cohort import Cohort
from mitransfer.evaluation.protocol import Protocol
from mitransfer.evaluation.runs import evaluate
from mitransfer.evaluation.splits import Split, splits_of
from mitransfer.methods.catalogue import catalogue
from mitransfer.methods.recipes import Recipe
from support.running import HANDS, ROOT, run_jobs, study_of

OLD = ["feet", "tongue"]
TRIALS = 48  # of a pair of classes, in a session
ORDERS = {
    "mixed": lambda random: random.permutation(TRIALS) % 2,
    "by class": lambda _: np.arange(TRIALS) * 2 // TRIALS,
    "by turns": lambda _: np.arange(TRIALS) % 2,
    "in fours": lambda _: np.arange(TRIALS) // 4 % 2,
}
PROTOCOLS = {
    "subjects": {},
    "calibration": {"calibration": [30], "repeats": 3},
    "calibration folds": {"calibration": [16], "calibration_folds": 2},
    "online": {"online": True, "calibration": [24]},
    "unlabelled": {"unlabelled": [20], "calibration": [8]},
    "sessions": {"transfer": "sessions", "calibration": [8]},
    "time": {"transfer": "sessions", "split": "time", "calibration": [4]},
    "kfold": {"transfer": "sessions", "split": "kfold", "folds": 2, "calibration": [4]},
    "tasks": {"transfer": "tasks", "source_classes": OLD, "calibration": [8]},
    "datasets": {"transfer": "datasets", "calibration": [8]},
    "cross-dataset online": {"online": True, "calibration": [24], "montage": "interpolate"},
}
CHEATS = ["by_position", "by_turns", "as_the_first_source", "echo", "remembering"]
USERS = {
    **{f"support.cheats.{name}": [f"support.cheats.{name}"] for name in CHEATS},
    "cheats.py:remembering": ["cheats.py:remembering"],
    "nearest": ["tangent", {"sklearn.neighbors.KNeighborsClassifier": {"n_neighbors": 1}}],
}
CATALOGUE = [name for name, entry in catalogue().items() if not entry.same_as]


@pytest.fixture(scope="module")
def noise(tmp_path_factory):
    """Three subjects' prepared files for each order. Each file holds some trials twice."""
    folder, random, prepared = tmp_path_factory.mktemp("noise"), np.random.default_rng(0), {}
    for number, (order, labels) in enumerate(ORDERS.items()):
        for name in (f"{subject}_{session}" for subject in "123" for session in "ab"):
            classes = np.r_[np.array(HANDS)[labels(random)], np.array(OLD)[labels(random)]]
            epochs = random.normal(size=(len(classes), 4, 64))
            stored = np.r_[: len(classes), : TRIALS // 2 : 2, TRIALS // 2 : TRIALS]
            np.savez(folder / f"{number}-{name}.npz", epochs=epochs[stored], labels=classes[stored])
        files = {
            "files": f"{folder}/{number}-{{subject}}_{{session}}.npz",
            **{"sfreq": 64, "tmin": 0, "ch_names": ["C3", "Cz", "C4", "Fz"]},
        }
        timing = {"band": None, "window": [0, 0.5], "rest": [0.5, 1]}
        study = study_of(files, transfer="tasks", source_classes=OLD, **timing)
        study["results"] = str(folder / f"results-{number}")
        with pytest.MonkeyPatch.context() as patch:
            patch.chdir(folder)
            prepared[order] = run_jobs(study, "check").experiments["main"].prepared
    return prepared


def unbiased_outcomes(recipe, splits, protocol):
    outcomes = evaluate(recipe.resolved, splits, protocol, splits[0].target.source.subject)
    return [outcome for outcome in outcomes if outcome.selection != "test-labels"]


def relabelled(split, draw):
    """The split with one draw held still, and every other label of the target turned over."""

    class Held(Split):
        def draws(self, *_):
            return [draw]

    labels = 1 - split.target.source.labels
    labels[draw.trials] = split.target.source.labels[draw.trials]
    target = replace(split.target, source=replace(split.target.source, labels=labels))
    return Held(split.sources, target, split.fold, split.held_out)


def cohort_of(files, protocol, target):
    """Under cross-dataset transfer, the next subject is a data set of its own."""
    if protocol.transfer != "datasets" and protocol.montage == "common":
        return Cohort(files, protocol)
    other = str(int(target) % len(files) + 1)
    source_dataset = {
        "prepared": {f"other/{other}": files[other]},
        "classes": HANDS,
        "skip_bad_files": False,
    }
    kept = {name: paths for name, paths in files.items() if name != other}
    return Cohort(kept, protocol, {"other": source_dataset})


def hits_without_leakage(recipe, prepared, settings, targets):
    """Each trial's share of right predictions, once other scored labels proved to change none."""
    protocol = Protocol(HANDS, **{"repeats": 1, **settings})
    if protocol.online and recipe.offline_stages:
        return []
    groups = len(protocol.class_groups)
    files = {name: paths[:groups] for name, paths in prepared.items()}
    hits = defaultdict(list)
    for target in targets:
        splits = splits_of(cohort_of(files, protocol, target), target, recipe.needs_signal)
        splits = [split for split in splits if split.target.session == "b"]
        outcomes = unbiased_outcomes(recipe, splits, protocol)
        turned = relabelled(splits[0], splits[0].draws(protocol, target)[0])
        for other in unbiased_outcomes(recipe, [turned], protocol):
            one = next(o for o in outcomes if o.condition == other.condition)
            assert np.all(one.labels != other.labels)
            np.testing.assert_array_equal(one.predicted, other.predicted)
            assert one.chosen == other.chosen
        for outcome in outcomes:
            for trial, hit in zip(outcome.trials, outcome.labels == outcome.predicted, strict=True):
                hits[target, trial].append(hit)
    return [np.mean(shares) for shares in hits.values()]


def assert_chance(hits, case):
    assert len(hits) >= 40
    assert sum(hits) <= stats.binom.ppf(1 - 2e-4, len(hits), 0.5), case


@pytest.mark.xdist_group("no leakage")
@pytest.mark.parametrize("name", [*CATALOGUE, *USERS])
def test_noise_in_any_order_scores_at_chance_and_scored_labels_change_nothing(name, noise):
    if name in USERS:
        recipe = Recipe.parse(USERS[name], ROOT / "tests" / "support")
        vouched = [replace(use, stage=replace(use.stage, online=True)) for use in recipe.uses]
        for order, prepared in noise.items():
            for protocol, settings in PROTOCOLS.items():
                hits = hits_without_leakage(Recipe(tuple(vouched)), prepared, settings, "123")
                assert_chance(hits, (order, protocol))
        return
    # One target under each protocol, and the orders in turn: all together are too slow.
    recipe, hits = catalogue()[name].recipe, []
    for turn, settings in enumerate(PROTOCOLS.values(), start=CATALOGUE.index(name)):
        prepared = list(noise.values())[turn % len(noise)]
        if settings or not (recipe.labels == "needs" or recipe.search == "sources"):
            hits += hits_without_leakage(recipe, prepared, settings, "123"[turn % 3])
    assert_chance(hits, name)
