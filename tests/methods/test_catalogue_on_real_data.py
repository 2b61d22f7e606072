"""Every entry through the workflow's jobs, with two classes and with four."""

import pytest

from mitransfer.methods.catalogue import catalogue
from support.networks import is_network
from support.real_data import MOTOR, datasets
from support.running import HANDS, percent, run_jobs, study_of, table

FOUR = [*HANDS, "feet", "tongue"]
# A network learns nothing in the time that a test has: see docs/how-to/train-a-neural-network.md.
QUICK = {name: entry for name, entry in catalogue().items() if not is_network(name)}
NEED_RECORDINGS = [n for n, e in QUICK.items() if e.recipe.needs_rest or e.recipe.needs_signal]
# The search is fifteen runs of MSTJM, and geometry/test_joint_matching.py holds it to them.
OTHERS = [name for name in QUICK if name not in (*NEED_RECORDINGS, "MSTJM-search")]


def scores_of(dataset, classes, methods, **keys):
    size = 5 * len(classes)
    run_jobs(
        study_of(dataset, classes=classes, methods=methods, calibration=size, repeats=1, **keys)
    )
    scores = percent(table())
    assert set(scores.index) == set(methods)
    return scores


@pytest.mark.parametrize("classes", [HANDS, FOUR], ids=len)
def test_on_2a(data, classes):
    dataset = {**datasets(data)["narrow"], "subjects": [1, 3, 8] if classes == HANDS else [3, 8]}
    scores = scores_of(dataset, classes, OTHERS)
    # CSP-MA-CA is meant to be at chance, and so may be what does not align.
    assert (
        scores.drop("CSP-MA-CA").filter(regex="EA|RA|CA|MEKT|TJM|STM|MA").min()
        > 100 / len(classes) + 15
    )


def test_on_physionet(data):
    dataset = {**datasets(data)["physionet"], "subjects": [1, 2, 7], "channels": MOTOR}
    assert scores_of(dataset, HANDS, NEED_RECORDINGS, rest=[4.5, 6.5]).mean() > 55


def test_four_simulated_classes_where_the_signal_is_needed():
    dataset = {"simulated": {"subjects": 3, "classes": FOUR, "trials": 15, "channels": MOTOR}}
    assert scores_of(dataset, FOUR, NEED_RECORDINGS, rest=[4.5, 5.5]).mean() > 35


def test_a_recipe_across_papers(data):
    recipe = [{"csp_channels": {"n_channels": 12}}, "hybrid_align", "trial_selection", "tangent"]
    method = {"name": "Mine", "recipe": [*recipe, "mekt", "lda"], "lambda": 0.5}
    run_jobs(study_of({**datasets(data)["narrow"], "subjects": [1, 3, 8]}, methods=[method]))
    assert percent(table())["Mine"] > 80
