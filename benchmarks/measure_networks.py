"""EEGNet's training speed in our order of layers and the paper's, and its PhysioNet accuracy."""

import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import torch
from torch import nn

from inputs import predictions
from measure_baselines import DRAWS, LABELS, USUAL_BAND, prepared_subjects
from mitransfer.stages.deep._eegnet_layers import EEGNet

TRIALS, SAMPLES, FILTERS, DEPTH, KERNEL = 32, 384, 8, 2, 32


def rows(data: Path | None) -> Iterator[list[str]]:
    """Times of a training step, then accuracies in per cent without and with calibration."""
    yield from _steps()
    header = ["Method", "No calibration", f"{LABELS} calibration trials", "Seconds per target"]
    yield from ([], header, ["---"] * 4)
    cohort = prepared_subjects("physionet", data, USUAL_BAND)
    for name in ("EA-EEGNet", "EEGNet"):
        start, by_target = time.process_time(), []
        for target in cohort:
            sources = [source for source in cohort if source is not target]
            draws = predictions(name, {}, sources, target, calibration=[0, LABELS], repeats=DRAWS)
            without, *tuned = (100 * np.mean(truth == guess) for truth, guess in draws)
            by_target.append([without, np.mean(tuned)])
        seconds = (time.process_time() - start) / len(cohort)
        yield [f"`{name}`", *(f"{mean:.1f}" for mean in np.mean(by_target, 0)), f"{seconds:.0f}"]


def _steps() -> Iterator[list[str]]:
    """The input is always noise, because the time does not depend on its values."""
    header = ["Channels", "mitransfer (ms)", "The paper's order (ms)", "Speed-up"]
    yield from (header, ["---"] * len(header))
    for channels in (3, 22, 64):
        network = EEGNet(channels, SAMPLES, 2, FILTERS, DEPTH, KERNEL, dropout=0.25)
        trials = torch.randn(TRIALS, channels, SAMPLES)
        ours = _milliseconds(network, trials)
        plain = _milliseconds(_in_the_papers_order(network, channels), trials[:, None])
        yield [str(channels), f"{ours:.0f}", f"{plain:.0f}", f"{plain / ours:.1f}"]


def _in_the_papers_order(network: EEGNet, channels: int) -> nn.Module:
    return nn.Sequential(
        nn.ZeroPad2d((KERNEL // 2 - 1, KERNEL // 2, 0, 0)),
        nn.Conv2d(1, FILTERS, (1, KERNEL), bias=False),
        nn.BatchNorm2d(FILTERS),
        nn.Conv2d(FILTERS, FILTERS * DEPTH, (channels, 1), groups=FILTERS, bias=False),
        nn.Flatten(2),
        network.later,
        network.dense,
    )


def _milliseconds(network: nn.Module, trials: torch.Tensor) -> float:
    """The shortest CPU time of a forward and backward pass."""
    times = []
    for _ in range(4):
        start = time.process_time()
        network(trials).sum().backward()
        times.append(time.process_time() - start)
    return 1000 * min(times)
