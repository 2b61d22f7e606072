"""Real recordings through the workflow, against an independent implementation's values."""

import shutil

import numpy as np
import pytest

from support.real_data import datasets
from support.running import HANDS, percent, prepared, save, snakemake, study_of, table
from support.server import serving

pytestmark = pytest.mark.xdist_group("reference")

EXPECTED = {
    "wide": {
        "CSP": 68.13,
        "EA-CSP": 74.15,
        "SCM": 56.56,
        "RA": 71.06,
        "TS": 62.11,
        "RA-TS": 69.91,
        "MEKT-E": 76.23,
        "MEKT-R": 76.85,
    },
    "narrow": {
        "CSP": 69.75,
        "EA-CSP": 78.94,
        "SCM": 62.50,
        "RA": 77.08,
        "MEKT-E": 77.55,
        "MEKT-R": 77.47,
    },
    "physionet": {"CSP": 57.11, "EA-CSP": 61.56, "SCM": 48.22, "RA": 62.89, "MEKT-R": 62.44},
    "days": {"CSP-relative": 76.85, "CSP-MA": 79.94, "CSP-MA-CA": 53.7, "CSP-MA-CMA": 79.17},
    "narrow from physionet": {"CSP": 50.00, "EA-CSP": 72.69, "RA": 76.47},
    "physionet from narrow": {"CSP": 48.89, "EA-CSP": 63.78, "RA": 66.67},
}


@pytest.fixture(scope="module")
def results(data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("reference")
    experiments = {name: {"dataset": name, "methods": list(row)} for name, row in EXPECTED.items()}
    for target, source in (("narrow", "physionet"), ("physionet", "narrow")):
        cross_dataset = {"dataset": target, "source_datasets": [source], "transfer": "datasets"}
        experiments[f"{target} from {source}"] |= cross_dataset
    experiments["oracle"] = {"dataset": "wide", "oracle": True, "methods": ["EA-SS-CSP"]}
    experiments["days"] |= {"transfer": "sessions", "source_sessions": "T"}
    experiments["calibrated"] = {"dataset": "wide", "calibration": 10, "methods": ["MSTJM"]}
    study = {
        "datasets": datasets(data),
        "experiments": {name: {"classes": HANDS, **keys} for name, keys in experiments.items()},
    }
    snakemake(
        "scores", "--cores", 2, "--configfile", save(study, folder / "study.yaml"), cwd=folder
    )
    return folder / "results"


@pytest.mark.parametrize(("experiment", "method"), [(e, m) for e in EXPECTED for m in EXPECTED[e]])
def test_mean_accuracy(results, experiment, method):
    tolerance = 1 if method.startswith(("MEKT", "CSP-MA-CMA")) else 0.5
    if experiment.startswith("physionet"):
        tolerance = 2
    measured = percent(table(experiment=experiment, results=results))[method]
    assert measured == pytest.approx(EXPECTED[experiment][method], abs=tolerance)


def test_mstjm_with_ten_calibration_trials(results):
    assert percent(table(experiment="calibrated", results=results))["MSTJM"] >= 74


def test_accuracy_per_subject(results):
    scores = table(experiment="wide", results=results).query("method == 'EA-CSP'")
    expected = [86.8, 53.5, 98.6, 72.2, 56.2, 66.7, 70.8, 88.9, 73.6]
    np.testing.assert_allclose(100 * scores.accuracy, expected, atol=0.8)


def test_selection_on_test_labels_and_what_leakage_alone_earns(results):
    scores = table(experiment="oracle", results=results)
    assert set(scores.selection) == {"test-labels"}
    assert percent(scores)["EA-SS-CSP"] == pytest.approx(78.6, abs=0.5)
    assert 52 < percent(table("controls.csv", "oracle", results))["EA-SS-CSP"] < 59


def test_moabb_gives_the_same_trials_as_the_files(data):
    shutil.copytree(data / "physionet", "mne_data", copy_function=shutil.copyfile)
    from_files = prepared(study_of({**datasets(data)["physionet"], "subjects": [1, 4]}))
    with serving({}) as (mirror, requested):
        from_moabb = prepared(
            study_of({"moabb": "PhysionetMI", "subjects": [1, 4], "mirror": mirror})
        )
    assert not requested
    for one, other in zip(from_files.values(), from_moabb.values(), strict=True):
        assert one.channels == other.channels
        for field in ("labels", "trials", "covariances"):
            np.testing.assert_array_equal(
                getattr(one.sessions[0], field), getattr(other.sessions[0], field)
            )
