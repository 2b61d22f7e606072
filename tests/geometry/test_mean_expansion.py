"""The mean of a cohort less one subject, against pyRiemann's mean of the others."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyriemann.geometry.base import expm
from pyriemann.geometry.distance import distance_riemann
from pyriemann.geometry.mean import mean_riemann

from mitransfer.geometry import mean_expansion
from mitransfer.geometry.mean_expansion import expand, mean_without


def cohort(seed, subjects, channels, between, within=0.3):
    random = np.random.default_rng(seed)

    def scattered(count, spread):
        logs = random.normal(size=(count, channels, channels)) * spread / np.sqrt(channels)
        return expm(logs + logs.swapaxes(1, 2))

    unit = 1e-5 * random.normal(size=(channels, channels)) + 3e-5 * np.eye(channels)
    roots = unit @ scattered(subjects, between)
    return [root @ scattered(random.integers(1, 9), within) @ root.T for root in roots]


def exact(sessions):
    return mean_riemann(np.concatenate(sessions), tol=1e-11, maxiter=300)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(0, 999), st.integers(3, 30), st.integers(1, 6), st.sampled_from([0.02, 0.5]))
def test_the_exact_mean_of_the_others_lies_within_the_error(seed, subjects, channels, between):
    first, *others = cohort(seed, subjects, channels, between)
    mean, error = mean_without(expand([first, *others]), first)
    assert distance_riemann(mean, exact(others)) <= error


def test_the_error_is_far_below_what_the_subject_added():
    first, *others = cohort(0, 40, 5, between=0.1)
    _, error = mean_without(expand([first, *others]), first)
    assert error < distance_riemann(exact([first, *others]), exact(others)) / 1000


def test_batches_change_nothing(monkeypatch):
    sessions = cohort(1, 7, 4, between=0.2)
    whole = expand(sessions)
    monkeypatch.setattr(mean_expansion, "_ENTRIES_AT_A_TIME", 150)
    in_parts = expand(sessions)
    assert in_parts.hessian == pytest.approx(whole.hessian, abs=1e-4)
    assert in_parts.descent == pytest.approx(whole.descent, abs=1e-5)
