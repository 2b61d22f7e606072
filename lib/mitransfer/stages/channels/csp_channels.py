"""Channels chosen by their weight in the CSP filters (CS2 of He and Wu 2019, equation 9)."""

import numpy as np

from mitransfer.geometry.csp import filter_groups
from mitransfer.stages._class_means import class_means
from mitransfer.stages.channels._channels import keep_channels
from mitransfer.stages.task import Task


def csp_channels(task: Task, n_channels: int, scoring_pairs: int) -> Task:
    """Keep the `n_channels` with the largest sum_f |W_cf|, in their order.

    W (channels, filters) has `scoring_pairs` CSP filters from each end, of the pooled sources. The
    paper leaves the filters' scale open, and here each has length one. Its division by |W|_1 is the
    same for every channel, and is left out.
    """
    filters = np.hstack(filter_groups(class_means(task), scoring_pairs))
    weights = np.abs(filters / np.linalg.norm(filters, axis=0)).sum(axis=1)
    return keep_channels(task, sorted(np.argsort(-weights, kind="stable")[:n_channels].tolist()))
