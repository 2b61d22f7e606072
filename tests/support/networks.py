"""The catalogue's networks in tests: trained briefly, and skipped without the extra `deep`."""

import importlib.util
import os
from dataclasses import replace

import pytest

from mitransfer.methods.catalogue import catalogue
from mitransfer.methods.declarations import DEEP_PACKAGES, stages
from mitransfer.methods.networks import has_network

# In CI they fail instead.
SKIPPED = not os.environ.get("CI") and not all(map(importlib.util.find_spec, DEEP_PACKAGES))
REASON = 'networks need PyTorch and skorch: pip install ".[deep]"'
needs_deep = pytest.mark.skipif(SKIPPED, reason=REASON)

BRIEFLY = {"epochs": 2, "batch_size": 256, "tuning_epochs": 1}
# Enough for the easy tasks of `samples`.
TO_LEARN = {"epochs": 15, "batch_size": 32, "learning_rate": 0.02, "tuning_epochs": 2}


def shorten_training():
    """Change the defaults, in this process only."""
    params = stages()["eegnet"].params
    params.update({name: replace(params[name], default=value) for name, value in BRIEFLY.items()})
    catalogue.cache_clear()


def is_network(name):
    return isinstance(name, str) and name in catalogue() and has_network(catalogue()[name].recipe)


def runnable(names):
    return [name for name in names if not (SKIPPED and is_network(name))]
