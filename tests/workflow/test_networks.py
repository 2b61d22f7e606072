"""What a study with a network asks of the machine, and what happens without PyTorch."""

import re
import sys
from pathlib import Path

import pytest
import yaml

import mitransfer
from mitransfer import InputError
from mitransfer.decoding.training import train
from mitransfer.workflow.cluster.submissions import Packer
from support.docs import blocks
from support.networks import needs_deep
from support.running import SMALL, finished, plan_of, run_jobs, save, snakemake, study_of, table

INSTALL = r'needs the extra mitransfer\[deep\].* run: pip install "\.\[deep\]"'
LATE_TORCH = """
import os, pathlib, sys
from mitransfer.workflow.workers import worker
from mitransfer.workflow.plan import Plan

Plan.load([pathlib.Path("study.yaml")])
worker.start(os.getppid())
from pyriemann.geometry.distance import pairwise_distance
assert not {"torch", "skorch", "matplotlib"} & sys.modules.keys()

import torch
assert pairwise_distance(torch.eye(2) * torch.tensor([[[1]], [[2]]]), metric="euclid")[0, 1] > 1
"""


@pytest.fixture
def without_torch(monkeypatch):
    return lambda: monkeypatch.setitem(sys.modules, "torch", None)


@pytest.mark.parametrize("method", ["EA-EEGNet", {"name": "Mine", "estimator": "mine.py:net"}])
def test_without_the_extra_a_study_is_refused_before_any_job(method, without_torch):
    without_torch()
    Path("mine.py").write_text("from torch import nn\nnet = nn.Linear(2, 2)")
    with pytest.raises(InputError, match=INSTALL):
        plan_of(study_of(SMALL, methods=[method]))


def test_without_the_extra_python_is_refused_at_once(without_torch):
    without_torch()
    with pytest.raises(InputError, match=f"EEGNet {INSTALL}"):
        mitransfer.method("EEGNet")


@needs_deep
def test_a_decoder_holds_no_weights_and_needs_the_extra(without_torch):
    jobs = run_jobs(study_of(SMALL, methods=["EA-EEGNet"]), "check").experiments["main"]
    train(jobs, jobs.variants[0], jobs.subjects).write(Path("decoder.npz"))
    model = mitransfer.load("decoder.npz")
    trials = model.sources_[0].signal
    assert (
        model.predict_proba(trials) == mitransfer.load("decoder.npz").predict_proba(trials)
    ).all()
    without_torch()
    with pytest.raises(InputError, match=f"decoder.npz holds EA-EEGNet, which {INSTALL}"):
        mitransfer.load("decoder.npz")


@needs_deep
def test_neither_planning_nor_a_worker_imports_torch_before_it_is_used():
    save(study_of(SMALL, methods=["EEGNet"]))
    finished([sys.executable, "-c", LATE_TORCH])


@needs_deep
def test_only_a_networks_jobs_ask_for_its_threads_and_gpu_and_they_join_no_group():
    plan = plan_of(
        study_of(SMALL, methods=[{"name": "EEGNet", "threads": 3, "device": "cuda"}, "CSP"])
    )
    jobs = [job for rule in ("predict", "view") for job in plan.jobs[rule].values()]
    for job in jobs:
        assert (job.threads, job.gpu) == ((3, True) if "EEGNet" in job.title else (1, False))
    shared = [job for each in Packer(plan).pack(jobs) if len(each.jobs) > 1 for job in each.jobs]
    assert shared and not any(job.gpu for job in shared)


def test_a_users_stage_gets_threads_only_if_it_has_that_parameter():
    Path("mine.py").write_text(
        "def plain(task):\n    return [0] * len(task.target)\n"
        "def told(task, threads):\n    return [threads - 1] * len(task.target)\n"
    )
    methods = [{"name": n, "estimator": f"mine.py:{n}", "threads": 2} for n in ("plain", "told")]
    plan = run_jobs(study_of(SMALL, methods=methods))
    assert {job.threads for job in plan.jobs["predict"].values()} == {2}
    predicted = table("predictions.csv.gz").groupby("method").predicted.unique()
    assert predicted.map(list).to_dict() == {"plain": ["left_hand"], "told": ["right_hand"]}


@needs_deep
def test_the_examples_of_the_docs_run():
    Path("nets.py").write_text(*blocks("how-to/train-a-neural-network.md", "python"))
    study = yaml.safe_load(*blocks("how-to/train-a-neural-network.md", "yaml"))
    mine = {"name": "Mine", "recipe": [{"nets.py:net": {"takes": "signal", "max_epochs": 2}}]}
    study["experiments"]["main"]["methods"].append(mine)
    run_jobs(study)
    assert set(table().method) == {"EA-CSP", "EA-EEGNet", "Mine"}


@needs_deep
def test_the_workflow_trains_a_network_and_says_when_it_lacks_the_cores():
    methods = [{"name": "EA-EEGNet", "epochs": 2, "threads": 2}]
    dataset = {"simulated": {"subjects": 2, "trials": 10, "channels": 4}}
    output = snakemake(
        "scores", "--cores", 1, "--configfile", save(study_of(dataset, methods=methods))
    )
    assert "its 2 threads shared 1 core(s)" in output
    assert not re.search("train_loss|valid_loss", output)
    assert list(table().n_test) == [20, 20]
