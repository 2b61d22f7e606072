"""RA-TS-LR, RPA and MDWM against plain scripts on pyRiemann, and the study of the baselines."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pyriemann.classification import MDM
from pyriemann.tangentspace import tangent_space
from pyriemann.transfer import MDWM, TLCenter, TLRotate, TLScale, encode_domains
from sklearn.linear_model import LogisticRegression

from mitransfer import InputError
from mitransfer.methods import networks
from mitransfer.methods.catalogue import catalogue, papers
from mitransfer.methods.recipes import Recipe
from mitransfer.stages.align.recentre import align
from mitransfer.stages.align.rotate import rotate
from mitransfer.stages.align.stretch import stretch
from mitransfer.stages.task import Source, Task
from mitransfer.study.yaml_text import parse_yaml
from mitransfer.workflow.plan import Plan
from support.running import ROOT, SMALL, plan_of, run_jobs, study_of, table
from support.samples import method_of, task_and_labels


def session_of_2a(data, subject):
    stored = np.load(data / "iv2a-8-35" / f"sub-0{subject}_ses-T.npz")
    return Source(
        subject=str(subject),
        channels=tuple(map(str, range(22))),
        covariances=stored["covariances"][:60].astype(float),
        labels=np.unique(stored["labels"][:60], return_inverse=True)[1],
    )


@pytest.fixture(params=["three simulated classes", "2a"])
def task(request):
    if request.param != "2a":
        return task_and_labels(sources=2, classes=3, calibration=9, effect=0.75)[0]
    *sources, target = (session_of_2a(request.getfixturevalue("data"), n) for n in (1, 8, 3))
    return Task(
        sources=tuple(sources),
        target=target.unlabelled(),
        n_classes=2,
        calibration=np.arange(20),
        calibration_labels=target.labels[:20],
    )


class Script:
    """All trials in one array, with pyRiemann's labels. The unlabelled ones have class -1."""

    def __init__(self, task):
        shown = np.full(len(task.target), -1)
        shown[task.calibration] = task.calibration_labels
        domains = [s.subject for s in task.sources for _ in s.labels] + ["target"] * len(shown)
        self.labels = np.r_[task.labels, shown]
        self.known, self.target = self.labels >= 0, np.array(domains) == "target"
        trials = np.concatenate([task.source_covariances, task.target.covariances])
        self.trials, self.encoded = encode_domains(trials, self.labels, domains)

    def recentred(self):
        return TLCenter("target").fit_transform(self.trials, self.encoded)


def test_ra_ts_lr_is_the_librarys(task):
    script = Script(task)
    vectors = tangent_space(script.recentred(), np.eye(len(task.target.channels)))
    fitted = LogisticRegression().fit(vectors[script.known], script.labels[script.known])
    expected = fitted.predict_proba(vectors[script.target])
    assert_allclose(method_of("RA-TS-LR").predict(task).scores, expected, atol=2e-3)


def test_rpa_is_the_librarys(task, monkeypatch):
    def with_fixed_signs(matrix, eig=np.linalg.eig):
        """pyRiemann's rotation starts from eigenvectors, whose signs rounding can flip."""
        values, vectors = eig(matrix)
        return values, vectors * np.sign(vectors.sum(axis=0))

    monkeypatch.setattr(np.linalg, "eig", with_fixed_signs)
    script = Script(task)
    trials = TLScale("target", centered_data=True).fit_transform(script.recentred(), script.encoded)
    with pytest.warns(UserWarning, match="Convergence"):
        rotated = TLRotate("target", maxiter=100).fit_transform(
            trials[script.known], script.encoded[script.known]
        )
    expected = MDM().fit(rotated, script.labels[script.known]).predict_proba(trials[script.target])
    assert np.ptp(expected) > 0.05
    assert_allclose(method_of("RPA").predict(task).scores, expected, atol=1e-4)


def test_mdwm_is_the_librarys(task):
    script = Script(task)
    fitted = MDWM(0.7, "target").fit(script.trials[script.known], script.encoded[script.known])
    scores = method_of("MDWM", target_weight=0.7).predict(task).scores
    assert_allclose(scores, fitted.predict_proba(task.target.covariances), atol=1e-4)


def test_the_signal_follows_the_stretch_and_the_rotation():
    task = align(task_and_labels(calibration=8)[0], "riemann", "task")
    moved = rotate(stretch(task), 5).sources[0]
    assert not np.allclose(moved.covariances, task.sources[0].covariances, atol=0.1)
    assert_allclose(moved.signal @ moved.signal.swapaxes(1, 2) / 64, moved.covariances, atol=1e-10)


@pytest.mark.parametrize("name", ["RPA", "MDWM"])
def test_a_class_without_calibration_trials_is_still_predicted(name):
    task = task_and_labels(classes=3, calibration=12, effect=0.3)[0]
    kept = task.calibration_labels > 0
    task = replace(
        task, calibration=task.calibration[kept], calibration_labels=task.calibration_labels[kept]
    )
    assert set(method_of(name).predict(task).labels) == {0, 1, 2}


@pytest.mark.parametrize("oracle", [False, True])
@pytest.mark.parametrize("name", ["RPA", "MDWM"])
def test_without_calibration_there_is_nothing_to_train_on(name, oracle):
    with pytest.raises(InputError, match=f"{name} trains on labelled target trials"):
        plan_of(study_of(SMALL, methods=[name], oracle=oracle))


def test_a_stretch_without_recentring_is_refused():
    with pytest.raises(InputError, match="`stretch` works on recentred trials"):
        Recipe.parse(["stretch", "align", "mdm"])


def test_every_method_cites_a_paper_that_is_listed():
    assert {entry.paper for entry in catalogue().values()} <= {None, *papers()}


def test_the_study_runs_on_a_stand_in_without_its_networks():
    lines = (ROOT / "studies" / "rivals.yaml").read_text().splitlines()
    study = parse_yaml("\n".join(line for line in lines if not line.endswith("# deep")))
    study["results"] = "results"
    study["datasets"]["lab"] = {"simulated": {"subjects": 2, "trials": 22, "channels": 4}}
    for experiment in study["experiments"].values():
        experiment["repeats"] = 1
    run_jobs(study)
    for name, experiment in study["experiments"].items():
        assert set(table(experiment=name).method) == set(experiment["methods"])


def test_the_study_has_the_networks_and_says_what_they_need(monkeypatch):
    monkeypatch.setattr(networks, "DEEP_PACKAGES", ("not_installed",))
    with pytest.raises(InputError, match=r"EEGNet needs the extra mitransfer\[deep\]"):
        Plan.load([ROOT / "studies" / "rivals.yaml"])
