"""From the arrays or Epochs that an estimator is given to the sessions that its recipe needs."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mitransfer.arrays import Array
from mitransfer.decoding import in_memory, misuse
from mitransfer.errors import InputError
from mitransfer.methods.recipes import Recipe
from mitransfer.stages.task import Domain, Source


@dataclass(frozen=True)
class Training:
    """What `fit` keeps."""

    classes: Array  # sorted; a source's labels are indices into these
    sources: tuple[Source, ...]
    from_signal: bool  # whether any covariance was estimated here, and not given


@dataclass(frozen=True)
class TrialReader:
    """An estimator's settings for reading trials. A stream keeps it, so it can be pickled."""

    recipe: Recipe
    title: str  # of the method, for messages
    covariance: str
    ch_names: list[str] | None
    sfreq: float | None

    def training(self, X: Any, y: Any, groups: Any, rest: Any) -> Training:
        """One source for each entry of a list, or for each of the `groups`."""
        X = in_memory.joined(X)
        per_subject = in_memory.is_per_subject(X)
        if per_subject:
            y = [None] * len(X) if y is None else y
            rest = [None] * len(X) if rest is None else rest
            parts = list(zip(X, y, rest, strict=True))
        else:
            parts = [(X, y, in_memory.joined(rest))]
        domains, labels, from_signal = [], [], False
        for index, (trials, given, resting) in enumerate(parts):
            domain = self._domain(trials, resting, str(index))
            labels.append(in_memory.labels_of(trials, given, len(domain)))
            from_signal |= domain.signal is not None
            self.check_rest(domain)
            domains.append(self._with_needed_signal(domain))
        classes = np.unique(np.concatenate(labels))
        if len(classes) < 2:
            raise InputError("`y` has a single class. Give trials of two or more.")
        sources = [
            domain.labelled(np.searchsorted(classes, given))
            for domain, given in zip(domains, labels, strict=True)
        ]
        if groups is not None:
            sources = _by_group(sources, groups)
        elif not per_subject:
            misuse.about_pooled_sources(self.recipe, self.title)
        return Training(classes, tuple(sources), from_signal)

    def target(self, trials: Any, rest: Any) -> Domain:
        """The trials to predict. In a stream they may lack a rest period, so that is unchecked."""
        return self._with_needed_signal(self._domain(trials, rest, "target"))

    def check_rest(self, domain: Domain) -> None:
        """Refuse trials without rest periods, if the recipe aligns on them."""
        if self.recipe.needs_rest and domain.rest is None:
            raise InputError(f"{self.title} aligns on rest. Give each trial's as `rest`.")

    def _domain(self, trials: Any, rest: Any, subject: str) -> Domain:
        return in_memory.as_domain(
            trials, rest, subject, self.covariance, self.ch_names, self.sfreq
        )

    def _with_needed_signal(self, domain: Domain) -> Domain:
        if not self.recipe.needs_signal:
            return replace(domain, signal=None)
        if domain.signal is None or not domain.sfreq:
            raise InputError(f"{self.title} needs the signal. Give Epochs, or arrays and `sfreq`.")
        return domain


def _by_group(sources: list[Source], groups: Any) -> list[Source]:
    # No `groups` can fit a list of several subjects, so they are given a count that is refused.
    n_trials = len(sources[0]) if len(sources) == 1 else -1
    subjects = in_memory.subjects_of(groups, n_trials)
    return [replace(sources[0].take(trials), subject=name) for name, trials in subjects.items()]
