"""A user's program: every public name, catalogue method and stage parameter that the release adds.

Those that need PyTorch are in network_program.py.
"""

import json
from pathlib import Path

import mne
import numpy as np
import sklearn
from sklearn.model_selection import LeaveOneGroupOut, cross_val_score

import mitransfer

# T7 lies outside the motor channels.
CHANNELS, SFREQ = ["C3", "Cz", "C4", "T7"], 96
# NumPy never changes the stream of this generator.
random = np.random.RandomState(0)
y = np.concatenate([[0, 1, 1, 0, 0, 1, *random.permutation(np.arange(14) % 2)] for _ in range(4)])
X, REST = random.normal(size=(2, 80, 4, 64))
X[np.arange(80), 2 * y] *= 0.75
MIXING = np.repeat(np.eye(4) + 0.2 * random.normal(size=(4, 4, 4)), 20, axis=0)
# Whole numbers keep the pickles small, and their products are the same on every machine.
X, REST = np.rint(1000 * MIXING @ [X, REST])
THREE_CLASSES = np.where(np.arange(80) % 3 == 2, 2, y)
subject = np.repeat([1, 2, 3, 4], 20)
new = subject == 4
KNOWN = dict(enumerate(y[new][:6]))

# The new methods, and `Auto` and `MFAR`, whose recipes are new.
METHODS = [
    *("Auto", "Auto-1", "Own-only", "MSTJM-search", "MFAR", "MSMV", "p-LTCSP", "MFCSP", "SWCSP"),
    *("CSCSP", "DACSP", "RA-TS-LR", "RPA", "MDWM", "Calibration-MDM", "FBCSP", "EA-FBCSP"),
]

# Each parameter is set to something other than its default.
CSP, BANDS = {"csp": {"pairs": 1}}, {"filter_bank": {"low": 8, "high": 32, "width": 12}}
SEARCH = {"n_sources": 2, "k": 4, "lambda": 0.1, "gamma": 0.5, "rounds": 2, "landmarks": 30}
REFITTING = {"views": True, "ridge": 0.1, "share": 0.3, "label_weight": 2, "blocks": 0.2}
SHIFTS = {"limit": 0.5, "alpha": 0.9, "neighbours": 3, "confidence": 0.6}
RECIPES = {
    "motor_channels": [{"motor_channels": {"fewest": 2}}, "mdm"],
    "tjm_search": ["align", "tangent", {"tjm_search": SEARCH}, "svm"],
    "self_training": ["align", "tangent", {"self_training": {**REFITTING, "window": 10}}],
    "ridge": ["align", "tangent", {"ridge": {"penalty": 0.5}}],
    "logistic": ["align", "tangent", {"logistic": {"C": 0.1}}],
    "sliding_windows": [{"sliding_windows": {"windows": 3, "length": 0.4, "vote": "mean"}}, "mdm"],
    "segments": [{"segments": {"windows": 2, "length": 0.5, "vote": "longest_run"}}, "mdm"],
    "local_temporal": [{"local_temporal": {"reach": 0.1}}, CSP, "lda"],
    "adapted_csp": [{"adapted_csp": {"pairs": 1, "penalty": 0.5}}, "lda"],
    "add_bispectrum": [CSP, {"add_bispectrum": {"low": 10, "high": 20}}, "add_entropy", "ridge"],
    "tree_selection": ["align", "tangent", {"tree_selection": {"trees": 5}}, "lda"],
    "adaptive_ensemble": ["align", CSP, {"adaptive_ensemble": SHIFTS}],
    "rotate": [{"align": {"mean": "riemann"}}, "stretch", {"rotate": {"iterations": 3}}, "mdm"],
    "mdwm": [{"mdwm": {"target_weight": 0.2}}],
    "bands": [
        BANDS,
        {"align_bands": {"mean": "riemann"}},
        "one_vs_rest",
        {"band_csp": {"pairs": 1}},
        {"informative_features": {"k": 2, "paired": True}},
        "parzen_bayes",
    ],
    "mine": [BANDS, {"mine.py:band_powers": {"online": True}}, "lda"],
}


def fitted(name, labels=y, **arguments):
    model = mitransfer.method(name, ch_names=CHANNELS, sfreq=SFREQ, **arguments)
    return model.fit(X[~new], labels[~new], groups=subject[~new], rest=REST[~new])


def scores(name, calibration=KNOWN, **arguments):
    model = fitted(name, **arguments)
    return model.predict_proba(X[new], calibration=calibration, rest=REST[new])


def trials_for(decoder):
    """Made-up trials in volts, on a loaded decoder's channels."""
    return 1e-5 * np.random.RandomState(1).normal(size=(16, len(decoder.ch_names), 100))


def with_groups():
    model, two = fitted("EA-CSP"), subject > 2
    yield "groups", model.predict_proba(X[two], groups=subject[two])
    yield "groups predict", model.predict(X[two], groups=subject[two])
    yield "groups score", model.score(X[two], y[two], 1 + y[two], groups=subject[two])
    with sklearn.config_context(enable_metadata_routing=True):
        model = mitransfer.method("RA-SCM").set_fit_request(rest=True).set_score_request(rest=True)
        routed = {"groups": subject, "rest": REST}
        yield "routing", cross_val_score(model, X, y, cv=LeaveOneGroupOut(), params=routed)


def with_a_stream():
    stream = fitted("RA-SCM").stream()
    yield "stream classes", stream.classes_
    yield "stream signal", stream.predict_proba(trial=X[60], rest=REST[60])
    stream.learn(label=y[60])
    yield "stream covariance", stream.predict_proba(np.cov(X[61]))
    epochs = mne.EpochsArray(X[62:63], mne.create_info(CHANNELS, SFREQ, "eeg"), verbose="error")
    yield "stream epochs", stream.predict_proba(epochs)
    yield "stream predict", [stream.predict(trial=X[i], rest=REST[i]) for i in range(63, 70)]


def with_decoders():
    for name in ("auto", "borrowed", "tuned", "code"):
        model = mitransfer.load(path=f"{name}.npz", trust=name == "code")
        trials = trials_for(model)
        yield f"load {name}", model.predict_proba(trials, {0: "left_hand"}, rest=trials[::-1])
        yield f"load {name} stream", model.stream().predict_proba(trials[0], trials[1])
    yield "load classes", model.classes_ == ["left_hand", "right_hand"]
    yield "load channels", [name in model.ch_names for name in CHANNELS]
    yield "load settings", [model.online, model.random_state, model.covariance == "sample"]
    prepared = model.preprocessing_
    yield "load preprocessing", [*prepared["band"], *prepared["window"]]
    yield "load filter", [prepared["filter"] == "causal", not prepared["reference"]]
    yield "load rest", mitransfer.load("borrowed.npz").preprocessing_["rest"]
    try:
        mitransfer.load("code.npz")
    except mitransfer.InputError as error:
        yield "load refusal", isinstance(error, ValueError)


def outputs(renamed):
    """`renamed` gives today's name of a method whose released name has passed to another."""
    methods = json.loads(Path(__file__).with_name("surface.json").read_text())["methods"]
    found = dict([*with_groups(), *with_a_stream(), *with_decoders()])
    for name in METHODS:
        today = renamed.get(name, name)
        found[name] = scores(today)
        if "calibration" not in methods[name]["needs"]:
            found[f"{name} without calibration"] = scores(today, None)
        if methods[name]["online"]:
            found[f"{name} online"] = scores(today, online=True)
    for name, recipe in RECIPES.items():
        found[f"stage {name}"] = scores(recipe)
    found["stage self_training online"] = scores(RECIPES["self_training"], online=True)
    found["three classes"] = scores(RECIPES["bands"], None, labels=THREE_CLASSES)
    return {name: np.asarray(value, float) for name, value in found.items()}
