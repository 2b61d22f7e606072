"""A user's program: every public name and argument, catalogue method and stage parameter."""

import json
from pathlib import Path

import mne
import numpy as np
from sklearn.base import clone

import mitransfer

CHANNELS = ["C3", "Cz", "C4", "Pz"]
# NumPy never changes the stream of this generator.
random = np.random.RandomState(0)
y = np.concatenate([random.permutation(np.arange(24) % 2) for _ in range(4)])
X, REST = random.normal(size=(2, 96, 4, 64))
X[np.arange(96), 2 * y] *= 0.75
X, REST = np.repeat(np.eye(4) + 0.2 * random.normal(size=(4, 4, 4)), 24, axis=0) @ [X, REST]
subject = np.repeat([1, 2, 3, 4], 24)
new = subject == 4
KNOWN = {int(i): y[new][i] for label in (0, 1) for i in np.flatnonzero(y[new] == label)[:5]}

# Each parameter is set to something other than its default.
LDA = {"lda": {"shrinkage": True}}
ON_COVARIANCES = {
    "listed_channels": {"channels": ["C3", "C4"]},
    "csp_channels": {"n_channels": 3, "scoring_pairs": 1},
    "align": {"mean": "logeuclid", "period": "rest"},
    "hybrid_align": {"lambda": 0.3},
    "trial_selection": {"k": 3},
}
TO_FEATURES = {
    "csp": {"pairs": 1, "relative": True, "unit_filters": True},
    "fisher_csp": {"candidates": 2, "pairs": 1},
    "psd": {"channels": ["C3", "C4"], "low": 10, "high": 20},
    "class_subspace": {"dimensions": 3},
}
ON_FEATURES = {
    "class_alignment": {"means": False},
    "coral": {"lambda": 0.2},
    "gfk": {"d": 3},
    "tca": {"k": 4, "lambda": 0.5},
    "jda": {"k": 4, "lambda": 0.5, "rounds": 2},
    "wbda": {"k": 4, "lambda": 0.5, "mu": 0.3, "rounds": 2},
    "jgsa": {"k": 4, "alpha": 2, "beta": 0.3, "mu": 0.5, "rounds": 2},
    "mekt": {"d": 4, "alpha": 0.1, "beta": 0.3, "rho": 5, "rounds": 2},
    "tjm": {"k": 4, "lambda": 0.1, "gamma": 0.5, "rounds": 2, "landmarks": 40},
    "style_transfer": {
        "destination": "gaussian",
        "prototypes": 3,
        "beta": 1,
        "gamma": 1,
        "rounds": 1,
    },
    "source_ranking": {"n_sources": 2},
}
CLASSIFIERS = {
    "svm": {"C": 0.1},
    "tuned_svm": {"folds": 2},
    "adaptation_regularisation": {"sigma": 1, "lambda": 2, "gamma": 0.5, "mu": 0.3, "rounds": 2},
    "self_training": {"drift": 4, "rounds": 2},
}
RECIPES = {
    **{name: [{name: p}, "mdm"] for name, p in ON_COVARIANCES.items()},
    **{name: [{name: p}, LDA] for name, p in TO_FEATURES.items()},
    **{name: ["align", "tangent", {name: p}, LDA] for name, p in ON_FEATURES.items()},
    **{name: ["align", "tangent", {name: p}] for name, p in CLASSIFIERS.items()},
}


def scores(name, calibration=KNOWN, **arguments):
    model = mitransfer.method(name, ch_names=CHANNELS, sfreq=64, **arguments)
    model.fit(X[~new], y[~new], groups=subject[~new], rest=REST[~new])
    return model.predict_proba(X[new], calibration=calibration, rest=REST[new])


def other_ways_in():
    model = clone(mitransfer.method(name="EA-CSP")).set_params(pairs=1)
    info = mne.create_info(CHANNELS, 64, "eeg")
    events = np.column_stack([100 * np.arange(96), np.zeros(96, int), y + 7])
    epochs = mne.EpochsArray(X, info, events, verbose="error")
    matrices, words = X @ X.swapaxes(1, 2), np.array(["left", "right"])[y]
    yield "epochs", model.fit([epochs[subject == s] for s in (1, 2, 3)]).predict(epochs[new])
    model.fit(X=matrices[~new], y=words[~new], groups=subject[~new])
    yield "covariances", model.predict(X=matrices[new]) == "left"
    yield "score", model.score(matrices[new], words[new])
    yield "classes", model.classes_ == ["left", "right"]
    yield "parameters", model.get_params()["pairs"]
    try:
        mitransfer.method("no such method")
    except mitransfer.InputError:
        yield "refusal", 1


def outputs(renamed):
    """`renamed` gives today's name of a method whose released name has passed to another."""
    methods = json.loads(Path(__file__).with_name("surface.json").read_text())["methods"]
    found = dict(other_ways_in())
    for name, row in methods.items():
        today = renamed.get(name, name)
        found[name] = scores(today)
        if "calibration" not in row["needs"] and "SS" not in name and "REA" not in name:
            found[f"{name} without calibration"] = scores(today, None)
        if row["online"] and "SS" not in name:
            found[f"{name} online"] = scores(today, online=True)
    for name, recipe in RECIPES.items():
        found[f"stage {name}"] = scores(recipe)
    for estimator in ("oas", "ledoit-wolf"):
        found[estimator] = scores("REA-CSP", covariance=estimator, lambda_=0.4)
    return {name: np.asarray(value, float) for name, value in found.items()}
