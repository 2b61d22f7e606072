"""Sources from other data sets: planning, what methods are given, and the decoder."""

from pathlib import Path

import numpy as np
import pytest

import mitransfer
from mitransfer.cli.fit import _training_subjects
from mitransfer.decoding.predicting import predict_rows, read_session
from mitransfer.decoding.training import train
from mitransfer.errors import InputError
from mitransfer.evaluation.checks.experiment import warnings_of
from mitransfer.evaluation.protocol import Protocol
from mitransfer.evaluation.runs import evaluate
from mitransfer.methods.catalogue import catalogue
from mitransfer.storage import read_json
from mitransfer.workflow.freshness import Agenda
from support.cross_dataset import (
    CAP,
    LAB,
    TIMING,
    checked,
    cross_dataset_study,
    record,
    record_all,
    splits,
)
from support.running import due, plan_of, run_jobs, study_of, table


@pytest.fixture
def files():
    record_all()


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cross_dataset")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        record_all()
        study = cross_dataset_study(cap={"window": [0, 0.8]}, calibration=8, repeats=1)
        return checked({**study, "results": str(folder / "results")})


@pytest.mark.parametrize("name", [name for name, entry in catalogue().items() if not entry.same_as])
def test_every_method_runs_on_cross_dataset_sources(shared, name):
    recipe = catalogue()[name].recipe
    protocol = Protocol(**{**shared.protocol, "online": not recipe.offline_stages})
    outcomes = list(
        evaluate(recipe.resolved, splits(shared, signal=recipe.needs_signal), protocol, "1")
    )
    assert [len(outcome.predicted) for outcome in outcomes] == [24] * (1 + protocol.online)
    if name in ("Auto", "RA", "EA-CSP", "MEKT-R"):
        assert np.mean(outcomes[0].predicted == outcomes[0].labels) > 0.9


@pytest.mark.parametrize(
    ("channels", "montage", "average"), [(LAB, "common", True), (LAB[:3], "interpolate", False)]
)
def test_sources_of_lower_rank_serve(files, channels, montage, average):
    for subject in "12":
        record(f"cap-{subject}.npz", channels, average=average)
    run_jobs(cross_dataset_study(montage=montage, methods=["RA", "EA-CSP", "MEKT-R", "Auto"]))
    assert table().groupby("method").accuracy.mean().min() > 0.8, table()[["method", "accuracy"]]


def test_sources_come_under_qualified_names_on_the_targets_channels_and_rate(shared):
    (split,) = splits(shared, signal=True)
    assert [source.subject for source in split.sources] == ["cap/1", "cap/2"]
    assert {(s.channels, s.sfreq, s.signal.shape) for s in split.sources} == {
        (tuple(LAB), 64, (32, 4, 51))
    }
    checks = read_json(Path(shared.checks))
    assert (checks["target_channels"], checks["source_cohorts"]["cap"]["channels"]) == (LAB, CAP)
    assert warnings_of(checks) == []


@pytest.mark.parametrize("montage", ["common", "interpolate"])
def test_cross_dataset_sources_join_the_others_and_change_no_draw(files, montage):
    keys = {"transfer": "subjects", "calibration": 4, "repeats": 2, "methods": ["SS-SCM"]}
    run_jobs(cross_dataset_study(**keys, source_datasets=[]))
    alone = table("predictions.csv.gz")
    jobs = run_jobs(cross_dataset_study(**keys, montage=montage)).experiments["main"]
    assert [source.subject for source in splits(jobs)[0].sources] == ["2", "cap/1", "cap/2"]
    assert {source.signal.shape for source in splits(jobs, signal=True)[0].sources} == {(32, 4, 64)}
    assert table("predictions.csv.gz").trial.equals(alone.trial)
    assert list(table("recordings.csv").subject) == ["1", "2", "cap/1", "cap/2"]


def test_a_lab_of_one_is_offered_source_data_sets_and_can_use_one(files):
    keys = {"lab": {"subjects": 1}, "transfer": "subjects"}
    with pytest.raises(InputError, match=r"single subject.*`source_datasets`"):
        plan_of(cross_dataset_study(**keys, source_datasets=[]))
    run_jobs(cross_dataset_study(**keys))
    assert table().accuracy.item() > 0.9


def test_the_own_curve_uses_no_source_data_set(files):
    def curves(**keys):
        run_jobs(cross_dataset_study(**keys), "labels_saved")
        return read_json(Path("results/main/labels_saved.json"))["accuracies"]

    assert curves() == curves(transfer="subjects", source_datasets=[])


def test_preparation_is_shared_and_one_new_recording_reruns_one_target(files):
    study = cross_dataset_study()
    study["experiments"]["other"] = {
        **study_of({})["experiments"]["main"],
        **TIMING,
        "dataset": "cap",
    }
    plan = run_jobs(study)
    assert len(plan.jobs["epochs"]) == len(plan.jobs["covariances"]) == 4
    record("lab-2.npz", LAB, scale=2e-5)
    assert [title for title in due(study) if "on target" in title] == ["main: RA on target 2"]


def test_no_method_starts_before_the_check(files):
    plan = plan_of(cross_dataset_study())
    agenda, check = Agenda(plan.graph), plan.experiments["main"].checks
    assert all(check in agenda.inputs(job) for job in plan.jobs["predict"].values())


def test_whose_window_band_and_rest_count(files):
    study = cross_dataset_study(
        lab={"window": [0.2, 1], "rest": [1, 2]},
        cap={"band": None, "window": [0, 2]},
        source_datasets=[{"name": "cap", "rest": None}],
        band=[8, 20],
    )
    del study["experiments"]["main"]["window"]
    plan = plan_of(study)
    again = plan_of(plan.jobs["report"][""].settings["study"])
    for jobs in (plan.experiments["main"], again.experiments["main"]):
        ours, theirs = jobs.experiment, jobs.source_datasets[0].experiment
        assert (ours.window, ours.band, ours.rest) == ((0.2, 1), (8, 20), (1, 1.5))
        assert (theirs.window, theirs.band, theirs.rest) == ((0, 2), None, None)
    assert ["its `rest` is used" in warning for warning in plan.warnings] == [True]


STACKING = {"name": "mine", "recipe": [{"mne.decoding.CSP": {"takes": "signal"}}, "lda"]}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"source_datasets": []}, "needs `source_datasets`"),
        ({"source_datasets": ["Data"]}, "own data set"),
        ({"source_datasets": ["cap", "Cap"]}, "listed twice"),
        ({"source_datasets": ["cup"]}, "Did you mean 'cap'"),
        ({"source_datasets": [{"dataset": "cap", "windw": [0, 1]}]}, "Did you mean 'window'"),
        ({"transfer": "sessions"}, "stays within a subject"),
        ({"classes": ["left_hand", "tongue"]}, "cap: has no class tongue.*`events`"),
        ({"cap": {"rest": None}, "methods": ["RA-SCM"]}, "cap has no `rest`"),
        ({"cap": {"variables": {"covariances": "c"}}, "methods": ["RA-SCM"]}, "covariances only"),
        ({"cap": {"window": [0, 2]}, "methods": [STACKING]}, "equally long"),
        ({"cap": {"channels": ["Pz", "P3"]}, "lab": {"channels": LAB}}, "no channel in common"),
    ],
)
def test_refused_at_planning(files, keys, message):
    with pytest.raises(InputError, match=message):
        plan_of(cross_dataset_study(**keys))


def test_a_moabb_source_data_set_gets_its_warnings(files):
    study = cross_dataset_study()
    study["datasets"]["cap"] = {"moabb": "BNCI2014_001", "window": [0.5, 9]}
    assert any("source_datasets: cap: `window`" in text for text in plan_of(study).warnings)


@pytest.mark.parametrize(
    ("transfer", "montage"), [("datasets", "common"), ("subjects", "interpolate")]
)
def test_a_decoder_gives_the_workflows_predictions(files, transfer, montage):
    record("lab-1.npz", ["Cz", "C4", "Fz"])
    record("lab-2.npz", ["Cz", "P3", "Fz", "Pz"])
    study = cross_dataset_study(transfer=transfer, montage=montage, cap={"window": [0, 0.8]})
    jobs = run_jobs(study).experiments["main"]
    variant = jobs.variants[0]
    decoder = train(jobs, variant, _training_subjects(jobs, [], ["2"]))
    session = read_session(decoder, [Path("lab-2.npz")], {}, [], signal=False)
    predicted = [row[4] for row in predict_rows(decoder, variant.recipe, session, [])]
    assert predicted == list(table("predictions.csv.gz").query("target == '2'").predicted)
    assert not any("trained on this" in warning for warning in session.warnings)
    decoder.write(Path("decoder.npz"))
    assert mitransfer.load("decoder.npz").preprocessing_["window"] == [0, 1]


def test_whom_a_decoder_is_trained_on(shared):
    assert _training_subjects(shared, ["CAP"], ["cap/001"]) == ["cap/2"]
    decoder = train(shared, shared.variants[0], _training_subjects(shared, [], ["cap/2"]))
    assert [source.subject for source in decoder.sources] == ["cap/1"]
    with pytest.raises(InputError, match="subject 1 is not a source"):
        _training_subjects(shared, ["1"], [])
