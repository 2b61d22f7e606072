"""Estimators give no stale answer, and say when they are misused."""

import copy
import itertools
import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from joblib import Parallel, delayed
from sklearn import config_context
from sklearn.model_selection import GridSearchCV, GroupKFold, cross_val_score, cross_validate
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

import mitransfer
from mitransfer import InputError, memoisation
from mitransfer.methods.catalogue import catalogue
from mitransfer.stages import domain as domain_module
from support.estimators import no_warning
from support.samples import source

SUBJECTS = [source(seed, effect=0.88) for seed in range(4)]
X, Y, REST = (
    np.concatenate([getattr(s, field) for s in SUBJECTS]) for field in ("signal", "labels", "rest")
)
GROUPS, NEW = np.repeat(range(4), 24), source(9, effect=0.88)


def fitted(name="RA", flip=0):
    return mitransfer.method(name).fit(X, Y ^ flip, GROUPS, REST)


def test_pickles_of_processes_that_count_alike_keep_their_own_sources(monkeypatch):
    expected, saved = fitted().predict(NEW.signal), []
    for flip in (0, 1):
        with monkeypatch.context() as patch:
            patch.setattr(domain_module, "_serials", itertools.count(-100))
            saved.append(pickle.dumps(fitted(flip=flip)))
    models = [pickle.loads(each) for each in saved]
    for flip, model in enumerate(models):
        np.testing.assert_array_equal(model.predict(NEW.signal), expected ^ flip)
    assert len({make(NEW).serial for make in (copy.copy, copy.deepcopy, lambda d: d)}) == 3


@pytest.mark.parametrize("backend", ["multiprocessing", "threading"])
def test_models_fitted_and_used_in_parallel(backend):
    expected, flips = fitted().predict(NEW.signal), [0, 1, 1, 0]
    with Parallel(2, backend=backend) as parallel:
        models = parallel(delayed(fitted)(flip=flip) for flip in flips)
        there = parallel(delayed(model.predict)(NEW.signal) for model in models)
    for flip, model, labels in zip(flips, models, there, strict=True):
        assert list(labels) == list(model.predict(NEW.signal)) == list(expected ^ flip)


def test_the_store_keeps_its_books_under_threads(monkeypatch):
    memoisation.forget()
    monkeypatch.setattr(memoisation, "BUDGET_BYTES", 30_000)
    first = memoisation.memoised(lambda domain, index: domain.covariances[index].copy())

    def ask(index):
        domain = NEW if index % 3 else NEW.unlabelled()
        return np.array_equal(first(domain, index % 24), NEW.covariances[index % 24])

    with ThreadPoolExecutor(8) as pool:
        assert all(pool.map(ask, range(3000)))
    entries = memoisation._store.entries.values()
    arrays = {array: size for entry in entries for array, size in entry.arrays.items()}
    size = sum(arrays.values()) + memoisation._ENTRY_BYTES * len(entries)
    assert 0 < size == memoisation._store.size <= 30_000


def test_later_changes_to_arrays_and_parameters_give_no_stale_answer():
    trials, labels, target = X.copy(), Y.copy(), NEW.signal.copy()
    model = mitransfer.method("EA-CSP").fit(trials, labels, GROUPS)
    trials[:], labels[:] = 0, 0
    expected = fitted("EA-CSP").predict_proba(target)
    np.testing.assert_array_equal(model.predict_proba(target), expected)
    target[:] = target[::-1].copy()
    np.testing.assert_allclose(model.predict_proba(target), expected[::-1])
    fresh = mitransfer.method("EA-CSP", pairs=1).fit(X, Y, GROUPS).predict_proba(target)
    np.testing.assert_array_equal(model.set_params(pairs=1).predict_proba(target), fresh)
    for change in ({"covariance": "oas"}, {"method": "PSD-SVM"}):
        with pytest.raises(InputError, match="Call `fit` again"):
            fitted().set_params(**change).predict(target)
    with pytest.raises(InputError, match="cannot run online"):
        fitted("MEKT-R").set_params(online=True).predict(target)


def test_lost_groups_draw_a_warning_where_they_matter():
    with pytest.warns(UserWarning, match="no `groups`"):
        cross_val_score(mitransfer.method("EA-CSP"), X, Y, groups=GROUPS, cv=GroupKFold(2))
    with no_warning():
        mitransfer.method("EA-CSP").fit([X], [Y]).fit(X, Y, groups=0 * Y)
        mitransfer.method("CSP").fit(X, Y)
        mitransfer.method(["pyriemann.classification.MDM"]).fit(X, Y).predict(X[:1])


def test_routing_keeps_subjects_apart_in_training_and_in_test_folds():
    folds, expected, as_one = GroupKFold(2), [], []
    for train, test in folds.split(X, Y, GROUPS):
        model = mitransfer.method("RA-SCM").fit(X[train], Y[train], GROUPS[train], REST[train])
        each = [group == GROUPS for group in set(GROUPS[test])]
        expected.append(np.mean([model.score(X[i], Y[i], rest=REST[i]) for i in each]))
        as_one.append(model.score(X[test], Y[test], rest=REST[test]))
    assert not np.allclose(as_one, expected)
    params = {"groups": GROUPS, "rest": REST}
    with config_context(enable_metadata_routing=True), no_warning():
        model = mitransfer.method("RA-SCM").set_fit_request(rest=True).set_score_request(rest=True)
        piped = make_pipeline(FunctionTransformer(), model)
        search = GridSearchCV(model, {"mean": ["riemann"]}, cv=folds).fit(X, Y, **params)
        for scores in (
            cross_val_score(model, X, Y, cv=folds, params=params),
            cross_validate(piped, X, Y, cv=folds, params=params)["test_score"],
            [search.cv_results_[f"split{fold}_test_score"][0] for fold in (0, 1)],
        ):
            np.testing.assert_allclose(scores, expected)


WITHOUT_LABELS = [
    name
    for name, entry in catalogue().items()
    if entry.recipe.labels != "needs" and not entry.recipe.search and not entry.same_as
]


@pytest.mark.parametrize("name", WITHOUT_LABELS)
def test_the_warnings_go_to_exactly_the_methods_that_they_concern(name):
    model = mitransfer.method(name, ch_names=list(NEW.channels), sfreq=NEW.sfreq)
    whole = model.fit(X, Y, GROUPS, REST).predict_proba(NEW.signal, rest=NEW.rest)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        few = model.predict_proba(NEW.signal[:6], rest=NEW.rest[:6])
        pooled = model.fit(X, Y, rest=REST).predict_proba(NEW.signal, rest=NEW.rest)
    said = " ".join(str(each.message) for each in caught)
    # Some offline methods give scores of 0 and 1, which hide that they adapt.
    adapts = bool(model.recipe().offline_stages) or not np.allclose(few, whole[:6], atol=1e-9)
    assert ("`stream()`" in said) == adapts
    assert ("`groups`" in said) != np.allclose(pooled, whole, rtol=0, atol=1e-5)
