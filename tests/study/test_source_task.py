"""`source_classes` derived from the body parts that the names of classes give."""

import itertools

import pytest

from mitransfer import InputError
from mitransfer.study.body_parts import body_parts, sources_fit
from mitransfer.study.schema import Experiment
from mitransfer.study.source_task import settle_source_classes, similar_sources
from support.running import HANDS, plan_of, study_of

CROSSED = ["left_hand_right_foot", "right_hand_left_foot"]
WEIBO = [*HANDS, "hands", "feet", *CROSSED, "rest"]
ZHENG = ["LH", "RH", "F", "LH&RH", "LH&F", "RH&F"]
SPELLINGS = {
    "left hand": ["left_hand", "Left Hand", "LEFTHAND", "hand_left", "LH", "imagined left fist"],
    "left hand, right hand": ["hands", "both_hand", "Both-Fists", "left_and_right_hand", "LH&RH"],
    "left foot, right foot": ["feet", "both_feet", "BothFeet", "foot", "feet_both", "legs", "F"],
    "left hand, right foot": ["left_hand_right_foot", "leftHand+rightFoot", "hand_left_foot_right"],
    "left hand, left foot, right foot": ["left_hand_feet", "feet and left hand", "lh_both_feet"],
    "tongue, right hand": ["tongue_right_hand", "RightHandTongue"],
}


@pytest.mark.parametrize("parts", SPELLINGS)
def test_a_command_may_be_spelt_in_many_ways(parts):
    for name in SPELLINGS[parts]:
        assert body_parts(name) == set(parts.split(", ")), name


@pytest.mark.parametrize(
    "name", ["rest", "769", "left", "hand", "left_feet", "left_elbow_right_hand", "not_feet", "_"]
)
def test_a_name_that_leaves_doubt_is_not_read(name):
    assert body_parts(name) is None


@pytest.mark.parametrize(
    ("classes", "commands", "sources"),
    [
        (["LH&F", "RH&F"], ZHENG, ["LH", "RH"]),  # the paper's first example
        (["LH&RH", "RH&F"], ZHENG, ["LH", "F"]),
        (CROSSED, WEIBO, HANDS),
        (["hands", "left_hand_right_foot"], WEIBO, ["right_hand", "feet"]),
        (["left_hand_feet", "right_hand_feet"], WEIBO, HANDS),  # simple before compound
        (HANDS, WEIBO, CROSSED),
        (["LH&F", "RH&F", "tongue_feet"], [*ZHENG, "tongue"], ["LH", "RH", "tongue"]),
    ],
)
def test_the_choice_follows_the_classes_in_any_order(classes, commands, sources):
    for order in itertools.permutations(range(len(classes))):
        for listed in (commands, commands[::-1]):
            found = similar_sources([classes[i] for i in order], listed)
            assert found == [sources[i] for i in order]
    assert all(sources_fit(sources, classes))
    assert not any(sources_fit([*sources[1:], sources[0]], classes))


@pytest.mark.parametrize(
    ("classes", "commands", "cause"),
    [
        (["hands", "feet"], WEIBO, "left_hand and right_hand are equally like hands"),
        (CROSSED, [*CROSSED, "hands", "feet"], r"no other class \(hands, feet\) is more like"),
        (HANDS, HANDS, "there is none"),
        (["hands", "rest"], WEIBO, "'rest' does not say which body parts"),
        (["LH&F", "left_hand_feet"], ZHENG, "no other class"),
    ],
)
def test_ties_and_impossible_cases_are_refused_with_the_remedy(classes, commands, cause):
    with pytest.raises(InputError, match=f"{cause}.*Set `source_classes`"):
        similar_sources(classes, commands)


def test_a_derived_source_is_said_and_gives_the_jobs_of_a_named_one():
    shouted = [name.upper() for name in CROSSED]
    derived, named = (
        plan_of(study_of({"simulated": {"classes": WEIBO}}, transfer="tasks", **given))
        for given in ({"classes": shouted}, {"classes": CROSSED, "source_classes": HANDS})
    )
    assert derived.jobs["predict"].keys() == named.jobs["predict"].keys()
    (warning,) = derived.warnings
    assert "left_hand for left_hand_right_foot, right_hand for right_hand_left_foot" in warning
    assert not named.warnings


def test_a_mistyped_class_is_called_that():
    study = study_of({"simulated": {"classes": WEIBO}}, transfer="tasks", classes=["hnds", "feet"])
    with pytest.raises(InputError, match=r"main: classes: .*hands"):
        plan_of(study)


def test_without_events_the_usual_names_are_looked_for():
    experiment = Experiment(dataset="data", classes=CROSSED, methods="CSP", transfer="tasks")
    assert "`events`" in settle_source_classes(experiment, None)
    assert experiment.source_classes == HANDS
