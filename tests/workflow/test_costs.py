"""The jobs' estimates of time and memory. benchmarks/measure_costs.py times the jobs themselves."""

from dataclasses import replace
from pathlib import Path

import pytest

from mitransfer import memoisation
from mitransfer.datasets.moabb.facts import facts_of, moabb_table
from mitransfer.datasets.shapes import guessed_shape, moabb_shape
from mitransfer.evaluation import labels_saved
from mitransfer.methods import costs, scorers
from mitransfer.methods.catalogue import catalogue, lookup
from mitransfer.methods.costs import Work, coefficients, cost_of, terms
from mitransfer.methods.declarations import stages
from mitransfer.stages.adapt import tjm_search
from mitransfer.stages.align import hybrid_align
from mitransfer.stages.classify import svm
from mitransfer.stages.features import adapted_csp
from mitransfer.workflow.jobs import estimates
from mitransfer.workflow.layout import PACKAGE
from mitransfer.workflow.plan import Plan
from support.running import plan_of, study_of

STUDIES = Path(__file__).parents[2] / "studies"
GRAZ = Work(8, 1152, 144, 2, 22, 3, 250, loaded=1296, calibration=10)


def first(rule, simulated=None, **experiment):
    plan = plan_of(study_of({"simulated": simulated or {}}, **experiment))
    return next(iter(plan.jobs[rule].values()))


def test_every_stage_has_coefficients_of_known_kinds_and_terms():
    assert set(coefficients()) == {*stages(), "loading", "users_stage", "users_network"}
    for name, entry in coefficients().items():
        entry = dict(entry)
        if work := entry.pop("work", None):
            assert f'"{work}"' in Path(costs.__file__).read_text(), name
        assert set(entry) <= {"call", "once", "bytes", "kept", "total", "total_bytes"}, name
        for rates in entry.values():
            assert set(rates) <= set(terms(GRAZ, {})), name
            assert all(rate > 0 for rate in rates.values()), name


def test_the_counts_that_the_estimates_repeat_are_those_of_the_code():
    assert len(hybrid_align.LAMBDAS) == costs._LAMBDAS
    assert len(adapted_csp.PENALTIES) == costs._PENALTIES
    assert len(tjm_search.LAMBDAS) == costs._TJM_LAMBDAS
    assert len(tjm_search.DIMENSIONS) == costs._TJM_DIMENSIONS
    assert tjm_search.MOST_SOURCES == costs._TJM_SOURCES
    assert scorers.MOST_HELD_OUT == costs._MOST_HELD_OUT
    assert svm.MOST_FOR_LIBSVM == costs._MOST_SUPPORT
    assert memoisation.BUDGET_BYTES == costs._MEMOISED_BYTES
    assert labels_saved.REPEATS == estimates._CURVE_REPEATS


@pytest.mark.parametrize("name", catalogue())
def test_every_method_costs_more_with_more_trials_and_channels(name):
    uses = lookup(name).recipe.uses
    small = cost_of(uses, GRAZ)
    longer = replace(GRAZ, sources=2304, target=288, loaded=2592)
    for work in (longer, replace(GRAZ, channels=64)):
        larger = cost_of(uses, work)
        assert larger.seconds > small.seconds > 0
        assert larger.megabytes > small.megabytes > 0


@pytest.mark.parametrize(
    ("method", "more"),
    [
        ("MSTJM", {"repeats": 20}),
        ("MSTJM", {"calibration": [10, 20]}),
        ("MSTJM", {"calibration_folds": 2}),
        ("MSTJM", {"oracle": True}),
        ("RA-TS", {"unlabelled": [10, 20]}),
        ("REA-SCM", {"calibration": 0}),  # Its search then holds out each source in turn.
    ],
)
def test_more_runs_take_longer(method, more):
    usual = {"methods": [method], "calibration": 10}
    assert first("predict", **usual | more).minutes > 1.3 * first("predict", **usual).minutes


def test_a_method_without_labels_runs_once_for_all_draws():
    once, often = (first("predict", methods=["RA"], calibration=10, repeats=n) for n in (1, 50))
    assert once.minutes == often.minutes


def test_folds_grids_and_epochs_count():
    within = {"methods": ["SCM"], "transfer": "sessions", "split": "kfold"}
    assert first("predict", **within, folds=10).minutes > first("predict", **within).minutes
    network = lookup("EEGNet").recipe.with_params({"epochs": 500})
    for recipe, fewer in [(lookup("MSTJM-search").recipe, {"k": 20}), (network, {"epochs": 10})]:
        short = cost_of(recipe.with_params(fewer).uses, GRAZ)
        assert cost_of(recipe.uses, GRAZ).seconds > 3 * short.seconds


def test_a_large_cohort_s_statistics_are_paid_for_once():
    plan = plan_of(study_of({"moabb": "PhysionetMI"}, methods=["RA"], window=[0.5, 3]))
    (total,), prediction = plan.jobs["total"].values(), next(iter(plan.jobs["predict"].values()))
    assert total.minutes > 10 * prediction.minutes


def test_a_user_s_stage_gets_a_generous_estimate_whatever_its_parameters():
    Path("mine.py").write_text("def classify(*data, **settings): ...")
    odd = {"k": "many", "epochs": None, "rounds": -1, "window": [1, 2], "landmarks": 1e300}
    mine = first("predict", methods=[{"name": "Mine", "recipe": [{"mine.py:classify": odd}]}])
    ours = first("predict", methods=["RA"])
    assert ours.minutes < mine.minutes < 1
    assert ours.megabytes < mine.megabytes < 1000


def test_published_shapes_follow_the_sessions_and_runs_that_are_kept():
    graz = moabb_shape(facts_of("BNCI2014_001", {}), sessions=1, runs=0)
    assert (graz.trials_of(2), graz.channels, graz.sfreq, graz.sessions_read) == (144, 22, 250, 2)
    assert moabb_shape(facts_of("BNCI2014_002", {}), sessions=1, runs=5).trials == 100
    for name in moabb_table("datasets"):
        assert moabb_shape(facts_of(name, {}), sessions=1, runs=0).values > 0, name


def test_channels_that_are_left_out_are_read_but_cost_no_method_anything():
    whole, few = (
        plan_of(study_of({"moabb": "Cho2017", **keys}, window=[0.5, 2.5], methods=["RA-TS"])).jobs
        for keys in ({}, {"channels": ["C3", "Cz", "C4"]})
    )

    def ratio(rule):
        first_of_few, first_of_whole = (next(iter(jobs[rule].values())) for jobs in (few, whole))
        return first_of_few.megabytes / first_of_whole.megabytes

    assert ratio("predict") < 0.1
    assert ratio("epochs") > 0.4


@pytest.mark.parametrize("size", [0, 10**6, 10**9])
def test_the_shape_that_is_guessed_for_a_file_holds_all_its_samples(size):
    shape = guessed_shape({Path("a.edf"): size}, sessions=2, channels=0, covariances=False)
    assert shape.values == pytest.approx(size / 2)
    assert 40 <= shape.trials <= 300


@pytest.mark.parametrize(
    ("name", "hours"),
    [("he2019", 1.3), ("li2021", 0.3), ("li2022", 0.3), ("wei2023", 1.8), ("zheng2020", 0.5)],
)
def test_a_paper_s_study_is_short_and_all_its_jobs_are_small(name, hours):
    jobs = Plan.load([STUDIES / f"{name}.yaml"]).graph.producers.values()
    computing = [job for job in jobs if job.rule != "download"]
    assert sum(job.minutes for job in computing) / 60 == pytest.approx(hours, rel=0.3)
    assert all(0 < job.minutes < 10 and 0 < job.megabytes < 5000 for job in jobs)


def test_no_job_s_digest_covers_an_estimate():
    plan = plan_of(study_of({"simulated": {"subjects": 12}}, methods=["Auto", "RA"]))
    code = [each for job in plan.graph.producers.values() for each in job.fingerprints]
    files = {seen.path for each in code for seen in each.files}
    assert PACKAGE / "methods" / "method.py" in files
    assert not {"costs", "estimates", "shapes", "moabb_shapes"} & {path.stem for path in files}
