"""Promises that every entry of the catalogue keeps, later ones included."""

from dataclasses import fields

import numpy as np
import pytest

from mitransfer.evaluation import runs
from mitransfer.evaluation.protocol import Protocol
from mitransfer.methods.catalogue import catalogue, lookup
from mitransfer.stages.task import Domain
from support.networks import TO_LEARN, is_network
from support.running import HANDS
from support.samples import method_of, scaled, split_of, task_and_labels

every_entry = pytest.mark.parametrize("name", catalogue())


def test_other_labels_do_reach_rows_selected_on_test_labels():
    task, labels = task_and_labels(effect=0.8)
    method, protocol = lookup("EA-SS-CSP").recipe.resolved, Protocol(HANDS, oracle=True)
    one, other = (
        next(runs.evaluate(method, [split_of(task, y)], protocol, "t"))
        for y in (labels, 1 - labels)
    )
    assert one.selection == "test-labels"
    assert one.chosen != other.chosen


def test_the_target_that_a_method_gets_has_no_labels():
    task, labels = task_and_labels()
    shown = runs.task_of(split_of(task, labels), np.array([0]), Protocol(HANDS)).target
    assert type(shown) is Domain
    assert "labels" not in {field.name for field in fields(shown)} | vars(shown).keys()


@every_entry
@pytest.mark.parametrize("classes", [2, 4])
def test_an_easy_task_is_learnt_in_volts_as_in_microvolts(name, classes):
    task, labels = task_and_labels(
        classes=classes, trials=16 * classes, calibration=6 * classes, effect=0.3
    )
    method = method_of(name, **(TO_LEARN if is_network(name) else {}))
    predicted = method.predict(task).labels
    np.testing.assert_array_equal(method.predict(scaled(task, 1e-6)).labels, predicted)
    # Its paper shows this one to fail.
    if name != "CSP-MA-CA":
        assert np.mean(predicted == labels) > 1 / classes + 0.2
