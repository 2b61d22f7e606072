"""The declarations of the stages and the catalogue, and the traits against what stages do."""

import ast
import pickle
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import mitransfer
from mitransfer import InputError
from mitransfer.methods.catalogue import catalogue, lookup, papers, read_catalogue
from mitransfer.methods.declarations import USER_MODULE, Stage, read_stages, stages
from mitransfer.methods.pipeline import build_steps
from mitransfer.methods.precomputation import precomputation_of
from mitransfer.methods.recipes import Recipe, Use
from support.estimators import TARGET, fitted, no_warning
from support.networks import runnable
from support.running import ROOT, SMALL, plan_of, study_of
from support.samples import method_of, scaled, task_and_labels

PACKAGE = ROOT / "lib" / "mitransfer"
GROUPS = ["channels", "align", "select", "features", "adapt", "classify", "ensemble", "deep"]
METHODS = runnable(name for name, entry in catalogue().items() if not entry.same_as)
ONE_STAGE = "one: {module: align.one, summary: Do it., params: {k: {type: count, default: 1}}}\n"


def with_trait(trait):
    return [name for name, stage in stages().items() if trait in stage.traits]


def run(name, task):
    """One transform, with its defaults."""
    stage = stages()[name]
    defaults = {key: parameter.default for key, parameter in stage.params.items()}
    (step,) = build_steps(Recipe((Use(stage, defaults),)).steps)
    return step.function(task, **dict(step.params))


def test_stages_come_in_the_order_of_their_groups_and_have_a_module_each():
    groups = [stage.group for stage in stages().values()]
    assert groups == sorted(groups, key=GROUPS.index)
    modules = [path for group in GROUPS for path in (PACKAGE / "stages" / group).glob("[!_]*.py")]
    assert sorted(stage.module for stage in stages().values()) == sorted(
        f"mitransfer.stages.{path.parent.name}.{path.stem}" for path in modules
    )


def test_every_stage_parameter_and_method_is_described_in_one_sentence():
    texts = [each.summary for each in (*stages().values(), *catalogue().values())]
    texts += [each.description for stage in stages().values() for each in stage.params.values()]
    assert not [text for text in texts if not re.fullmatch(r"[A-Z].*\.", text) or ". " in text]
    assert papers()[lookup("EA-CSP").paper].startswith("Li, Y.")
    assert papers()[lookup("CSP-LDA").paper].startswith("Wei, F.")


def test_every_default_is_allowed():
    for stage in stages().values():
        for key, parameter in stage.params.items():
            assert parameter.checked(key, parameter.default) == parameter.default


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("summary", "traits: [aligning], summary", "'aligning' is not allowed as `traits`"),
        ("summary", "drawn_in: [scatter], summary", "'scatter' is not allowed as `drawn_in`"),
        ("summary", "takes: covariance, summary", "'covariance' is not allowed as `takes`"),
        ("summary", "variant_of: two, summary", "'two' is not allowed as `variant_of`"),
        ("summary", "trait: [aligns], summary", "`one`.*'trait'"),
        ("count", "integer", "'integer' is not allowed as `type`"),
        ("default: 1", "default: 1, most: 3", "`one`.*'most'"),
        ("module: align.one, ", "", "`one`.*'module'"),
        ("\n", "\nOne: {}", "stages.yaml: `One` is declared twice"),
    ],
)
def test_a_faulty_declaration_is_an_error(old, new, message):
    path = Path("stages.yaml")
    path.write_text(ONE_STAGE)
    assert read_stages(path)["one"].group == "align"
    path.write_text(ONE_STAGE.replace(old, new))
    with pytest.raises(ValueError, match=message):
        read_stages(path)


@pytest.mark.parametrize("again", ["CSP: {recipe: [mdm]}", "csp: {same_as: CSP}"])
@pytest.mark.parametrize("file", ["a.yaml", "b.yaml"])
def test_a_repeated_method_is_an_error(again, file):
    Path("a.yaml").write_text("methods:\n  CSP: {recipe: [csp, lda]}\n")
    Path("b.yaml").write_text("methods:\n  SCM: {recipe: [mdm]}\n")
    assert list(read_catalogue(Path())["methods"]) == ["CSP", "SCM"]
    Path(file).write_text(f"{Path(file).read_text()}  {again}\n")
    with pytest.raises(ValueError, match=f"{file}: `{again[:3]}` is declared twice"):
        read_catalogue(Path())


def names_of_stages_in(path):
    """Its strings that are a stage's name, but for a look-up in `stages()`, which cannot drift."""
    nodes = list(ast.walk(ast.parse(path.read_bytes())))
    subscripts = (node for node in nodes if isinstance(node, ast.Subscript))
    looked_up = [node.slice for node in subscripts if ast.unparse(node.value) == "stages()"]
    constants = (node for node in nodes if isinstance(node, ast.Constant) and node not in looked_up)
    own_name = path.parent.name if path.stem == "__init__" else path.stem
    return {node.value for node in constants} & stages().keys() - {own_name}


def test_no_module_knows_a_stage_by_its_name():
    paths = [*PACKAGE.rglob("*.py"), *(ROOT / "scripts").glob("*.py")]
    found = {(path.parts[-2], name) for path in paths for name in names_of_stages_in(path)}
    assert not found


@pytest.mark.parametrize("online", [False, True])
@pytest.mark.parametrize("name", [name for name in METHODS if lookup(name).recipe.aligns])
def test_a_recipe_that_aligns_ignores_the_unit_of_the_target(name, online):
    task, _ = task_and_labels(calibration=8)
    task = replace(task, online=online and not lookup(name).recipe.offline_stages)
    in_volts = replace(task, target=scaled(task, 2.0**-20).target)
    method = method_of(name)
    np.testing.assert_allclose(
        method.predict(in_volts).scores, method.predict(task).scores, atol=1e-3
    )


def test_the_stages_that_align_are_those_that_remove_the_unit_of_the_target():
    def power(name, task):
        """Of the target as it leaves the stage."""
        if stages()[name].takes == "bands":
            return np.abs(run(name, run("filter_bank", task)).target.bands).mean()
        return np.abs(method_of([name, "mdm"]).predict(task).task.target.covariances).mean()

    task, _ = task_and_labels(calibration=8)
    in_volts = replace(task, target=scaled(task, 2.0**-20).target)
    before_features = [
        name
        for name, stage in stages().items()
        if stage.kind != "classifier" and not stage.gives and stage.takes != "features"
        if "needs_recentring" not in stage.traits
    ]
    removing = [name for name in before_features if power(name, in_volts) > power(name, task) / 2]
    assert removing == with_trait("aligns")
    assert lookup("EA-FBCSP").recipe.aligns and not lookup("FBCSP").recipe.aligns


def test_only_a_method_that_does_not_align_is_warned_of_trials_in_another_unit():
    in_volts = 1e-6 * TARGET.signal
    with pytest.warns(UserWarning, match="FBCSP does not align them"):
        fitted("FBCSP").predict(in_volts)
    with no_warning():
        fitted("EA-FBCSP").predict(in_volts)


def test_a_search_across_the_source_subjects_is_warned_of_missing_groups():
    assert {name for name, stage in stages().items() if stage.search} <= {*with_trait("by_subject")}
    with pytest.warns(UserWarning, match="no `groups`, so DACSP"):
        mitransfer.method("DACSP").fit(TARGET.signal, TARGET.labels)


@pytest.mark.parametrize("name", with_trait("per_session"))
def test_a_stage_that_works_per_session_needs_no_other_session(name):
    task = run("csp", task_and_labels()[0])
    alone = replace(task, sources=task.sources[:1], target=task.sources[1].unlabelled())
    for field in ("covariances", "features"):
        one, other = (getattr(run(name, each).sources[0], field) for each in (task, alone))
        np.testing.assert_array_equal(one, other)


def test_the_traits_about_training_trials_and_features():
    task, _ = task_and_labels(calibration=8)
    (adding,), (dropping,) = with_trait("adds_calibration"), with_trait("drops_sources")
    assert len(run(adding, task).labels) == len(task.labels) + 8
    np.testing.assert_array_equal(run(dropping, task).labels, task.calibration_labels)
    (idempotent,), (shifting,) = with_trait("idempotent"), with_trait("aligns_feature_means")
    once = run(idempotent, run("csp", task))
    np.testing.assert_allclose(run(idempotent, once).target.x, once.target.x)
    moved = run(shifting, once)
    np.testing.assert_allclose(moved.source_features.mean(axis=0), moved.target.x.mean(axis=0))


@pytest.mark.parametrize("name", METHODS)
def test_a_recipe_needs_the_signal_if_and_only_if_it_says_so(name):
    task = task_and_labels(calibration=8, trials=16)[0].map(lambda each: replace(each, signal=None))
    if lookup(name).recipe.needs_signal:
        with pytest.raises(InputError, match="a stage needs the signal"):
            method_of(name).predict(task)
    else:
        assert np.isfinite(method_of(name).predict(task).scores).all()


@pytest.mark.parametrize("name", ["CSP", "Transfer-CSP", "DACSP", "CSP-MA-CMA", "FBCSP", "Auto"])
def test_a_stage_that_is_drawn_leaves_the_arrays_of_its_figure(name):
    views = method_of(name).predict(task_and_labels(calibration=8)[0]).task.views
    figures = {figure for use in lookup(name).recipe.uses for figure in use.stage.drawn_in}
    assert ("topography" in figures) == ("filters" in views)
    assert ("feature_alignment" in figures) == ("after_class_alignment" in views)


def test_a_method_with_nothing_to_draw_takes_no_place_in_a_figure():
    methods = [{"name": "Mine", "recipe": ["csp", "class_alignment", "lda"]}, "CSP-MA-CMA"]
    views = plan_of(study_of(SMALL, methods=methods)).jobs["figures"]["main"].settings["views"]
    assert [view["method"][0] for view in views[1:] if "feature_alignment" in view["feeds"]] == [
        "CSP-MA-CMA"
    ]


def test_a_pickled_recipe_holds_no_prose_and_comes_back_equal():
    Path("mine.py").write_text("def f(task): pass")
    mine = Recipe.parse(["align", "mine.py:f"])
    for recipe in (mine, precomputation_of(lookup("Auto").recipe).pooling):
        saved = pickle.dumps(recipe)
        assert recipe.uses[0].stage.summary.encode() not in saved
        assert pickle.loads(saved) == recipe


def test_stages_pickled_by_the_release_are_todays():
    def unpickled(**state):
        stage = Stage.__new__(Stage)
        stage.__setstate__(state)
        return stage

    ours = unpickled(name="align", function="mitransfer.stages.align:align", traits=["transfer"])
    assert ours == stages()["align"]
    mine = unpickled(name="m.py:f", function="mitransfer.stages.user_stage:classify", online=True)
    assert (mine.function, mine.online, mine.drawn_in) == (f"{USER_MODULE}:classify", True, ())
