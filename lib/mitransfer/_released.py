"""Keeps the estimators and streams that users pickled with a release readable.

A pickle finds a class or function by its module's path, and restores attributes by their names.
tests/test_released.py opens pickles of every release, and fails when one of those is missing here.
"""

import importlib
import sys
from collections.abc import Callable
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# Each released module that a pickle can name, with the module that has its contents today.
_MOVED = {
    "estimator": "decoding.estimator",
    "given_trials": "decoding.trial_reader",
    "loaded": "decoding.loaded_decoder",
    "stages._channels": "stages.channels._channels",
    "stages._classifiers": "stages.classify._classifiers",
    "stages._eegnet_layers": "stages.deep._eegnet_layers",
    "stages._network_inputs": "stages.deep._network_inputs",
    "stages._parzen": "stages.classify._parzen",
    "stages._shift_detection": "stages.ensemble.adaptive_ensemble",
    "stages._skorch_stage": "stages.deep._skorch_stage",
    "stages._source_views": "stages.classify.self_training",
    "stages._voting": "stages.ensemble._voting",
    "stages._whitening": "stages.align._whitening",
    "stages._windows": "stages.ensemble._windows",
    "stages.adaptive_ensemble": "stages.ensemble.adaptive_ensemble",
    "stages.add_bispectrum": "stages.features.add_bispectrum",
    "stages.add_calibration": "stages.select.add_calibration",
    "stages.add_entropy": "stages.features.add_entropy",
    "stages.align_bands": "stages.align.align_bands",
    "stages.band_csp": "stages.features.band_csp",
    "stages.calibration_only": "stages.select.calibration_only",
    "stages.class_subspace": "stages.features.class_subspace",
    "stages.csp": "stages.features.csp",
    "stages.csp_channels": "stages.channels.csp_channels",
    "stages.eegnet": "stages.deep.eegnet",
    "stages.filter_bank": "stages.features.filter_bank",
    "stages.fisher_csp": "stages.features.fisher_csp",
    "stages.following": "stages.online_state",
    "stages.hybrid_align": "stages.align.hybrid_align",
    "stages.informative_features": "stages.features.informative_features",
    "stages.lda": "stages.classify.lda",
    "stages.listed_channels": "stages.channels.listed_channels",
    "stages.local_temporal": "stages.features.local_temporal",
    "stages.logistic": "stages.classify.logistic",
    "stages.majority_vote": "stages.ensemble.majority_vote",
    "stages.mdm": "stages.classify.mdm",
    "stages.mdwm": "stages.classify.mdwm",
    "stages.mean_alignment": "stages.adapt.mean_alignment",
    "stages.motor_channels": "stages.channels.motor_channels",
    "stages.one_vs_rest": "stages.ensemble.one_vs_rest",
    "stages.parzen_bayes": "stages.classify.parzen_bayes",
    "stages.psd": "stages.features.psd",
    "stages.ridge": "stages.classify.ridge",
    "stages.rotate": "stages.align.rotate",
    "stages.segments": "stages.ensemble.segments",
    "stages.self_training": "stages.classify.self_training",
    "stages.sliding_windows": "stages.ensemble.sliding_windows",
    "stages.source_ranking": "stages.select.source_ranking",
    "stages.stretch": "stages.align.stretch",
    "stages.subject_selection": "stages.select.subject_selection",
    "stages.svm": "stages.classify.svm",
    "stages.tangent": "stages.features.tangent",
    "stages.tree_selection": "stages.features.tree_selection",
    "stages.tuned_svm": "stages.classify.tuned_svm",
    "stages.unit_length": "stages.features.unit_length",
    "stages.user_stage": "stages.user.stage",
    "stages.weighted_vote": "stages.ensemble.weighted_vote",
    "streaming": "decoding.stream",
}


class MovedModules:
    """An entry for `sys.meta_path` that imports today's module under its released path."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        package, _, module = name.partition(".")
        if package == __package__ and module in _MOVED:
            return ModuleSpec(name, self)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        today = _MOVED[module.__name__.partition(".")[2]]
        sys.modules[module.__name__] = importlib.import_module(f"{__package__}.{today}")


def renaming(**today: str) -> Callable[[Any, dict[str, Any]], None]:
    """A `__setstate__` that gives each released attribute the name that it has `today`."""

    def restore(self: Any, state: dict[str, Any]) -> None:
        vars(self).update({today.get(name, name): value for name, value in state.items()})

    return restore
