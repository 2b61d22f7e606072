"""What a user may pickle, and what they do with it after opening it again.

A name's first word is the kind of object. A name with the word `network` needs the extra `deep`.
"""

import json
import runpy
from contextlib import suppress
from pathlib import Path

import mne
import numpy as np
import sklearn
from sklearn.base import clone

import mitransfer
from mitransfer.stages.task import Domain, Prediction, Task

program, network_program = runpy.run_path("program.py"), runpy.run_path("network_program.py")
X, REST, y, subject, new = (program[name] for name in ("X", "REST", "y", "subject", "new"))
fitted, CSP, BRIEFLY = program["fitted"], program["CSP"], network_program["BRIEFLY"]
# Before a stream is pickled, it learns the first `LEARNT` of its `SEEN` trials.
LEARNT, SEEN = 6, 10
DECODERS = {"auto": 5, "borrowed": 3, "tuned": 5, "code": 5, "network": 5}  # their channels
# A stream knows a repeated trial by its bytes, which only these have alike on every machine.
COVARIANCES = [trials[new] @ trials[new].swapaxes(1, 2) for trials in (X, REST)]

ONLINE = {"online": True}
LINEAR = {"module": "torch.nn.Linear", "module__in_features": 10, "module__out_features": 2}
SKORCH = {**LINEAR, **ONLINE, "criterion": "torch.nn.CrossEntropyLoss", "max_epochs": 2}
OFFLINE = ("tjm_search", "adapted_csp")
# With the catalogue, these have every online stage and every state that one can leave.
RECIPES = {
    **{name: recipe for name, recipe in program["RECIPES"].items() if name not in OFFLINE},
    "csp_channels": [{"csp_channels": {"n_channels": 3, "scoring_pairs": 1}}, "mdm"],
    "logeuclid": [{"align": {"mean": "logeuclid", "period": "rest"}}, "mdm"],
    "hybrid_align": [{"hybrid_align": {"lambda": 0.3}}, "mdm"],
    "class_subspace": ["align", {"class_subspace": {"dimensions": 2}}, "self_training"],
    "source_ranking": ["align", "tangent", {"source_ranking": {"n_sources": 2}}, "lda"],
    "my function": ["align", {"mine.py:log_powers": ONLINE}, {"mine.py:nearest_mean": ONLINE}],
    "my estimators": [
        {"pyriemann.tangentspace.TangentSpace": ONLINE},
        {"sklearn.linear_model.LogisticRegression": {"C": 0.5, **ONLINE}},
    ],
    "my function before a vote": [{"mine.py:log_powers": ONLINE}, "majority_vote", "lda"],
    "network eegnet": network_program["RECIPES"]["eegnet"],
    "network skorch": ["align", "tangent", {"skorch.NeuralNetClassifier": SKORCH}],
}


def in_mid_session(model, trials=X[new], rest=REST[new], labels=y[new]):
    stream = model.stream()
    for index in range(SEEN):
        stream.predict(trials[index], rest[index])
        if index < LEARNT:
            stream.learn(stream.classes_[labels[index]])
    return stream


def loaded(name):
    """Without the path of this machine."""
    return mitransfer.load(f"released/{name}.npz", trust=True).set_params(folder=".")


def trials_on(channels):
    """Made-up trials and their rest periods, in volts."""
    return 1e-6 * np.rint(10 * np.random.RandomState(1).normal(size=(2, 20, channels, 100)))


def estimators():
    yield "Auto", fitted("Auto")
    yield "with parameters", fitted("REA-CSP", covariance="oas", online=True, lambda_=0.4, pairs=1)
    yield "with rest", fitted("RA-SCM")
    yield "with signal", fitted("EA-FBCSP")
    yield "with words", fitted("EA-CSP", np.array(["left", "right"])[y])
    yield "with my function", fitted(RECIPES["my function"])
    yield "network", fitted("EEGNet", **BRIEFLY)
    info = mne.create_info(program["CHANNELS"], program["SFREQ"], "eeg")
    epochs = [mne.EpochsArray(X[subject == s], info, verbose="error") for s in (1, 2, 3)]
    yield "from epochs", mitransfer.method("EA-CSP").fit(epochs, list(y[~new].reshape(3, -1)))
    with sklearn.config_context(enable_metadata_routing=True):
        yield "with routing", fitted("RA-SCM").set_fit_request(rest=True)


def streams():
    methods = json.loads(Path("surface.json").read_text())["methods"]
    for name in (name for name, row in methods.items() if row["online"]):
        if name in network_program["METHODS"]:
            yield f"network {name}", in_mid_session(fitted(name, **BRIEFLY))
        else:
            yield name, in_mid_session(fitted(name))
    for name, recipe in RECIPES.items():
        yield f"recipe {name}", in_mid_session(fitted(recipe))
    three = program["THREE_CLASSES"]
    yield "of three classes", in_mid_session(fitted(RECIPES["bands"], three), labels=three[new])
    yield "with shrinkage", in_mid_session(fitted("EA-CSP", covariance="ledoit-wolf"))
    for name in ("Auto", "RA-SCM"):
        yield f"{name} on covariances", in_mid_session(fitted(name), *COVARIANCES)
    for name, channels in DECODERS.items():
        yield f"decoder {name}", in_mid_session(loaded(name), *trials_on(channels))

    for name in ("Auto", "Own-only", "RA-SCM", "EA-FBCSP"):
        yield f"{name} before any trial", fitted(name).stream()
    stream = fitted("Own-only").stream()
    stream.predict(X[new][0])
    stream.learn(y[new][0])
    yield "Own-only before it can be fitted", stream
    stream = in_mid_session(fitted("Auto"))
    with suppress(mitransfer.InputError):
        stream.predict(X[new])
    yield "Auto after a refusal", stream


def objects():
    """Each name, with the object to pickle."""
    for name, model in estimators():
        yield f"estimator {name}", model
    yield "unfitted", mitransfer.method("EA-CSP", pairs=1)
    for name in DECODERS:
        yield f"decoder {name}", loaded(name)
    for name, stream in streams():
        yield f"stream {name}", stream
    yield "error", mitransfer.InputError("a message")
    matrices = X[:4] @ X[:4].swapaxes(1, 2)
    session = Domain(subject="1", channels=tuple(program["CHANNELS"]), covariances=matrices)
    task = Task(sources=(session.labelled(y[:4]),), target=session, n_classes=2)
    yield "prediction", Prediction(np.eye(2)[y[:4]], task)


def going_on(stream, trials, rest):
    """The scores of further trials: from the stream's state, and then after it is fitted again."""
    for index in range(SEEN, len(trials)):
        yield stream.predict_proba(trials[index], rest[index])
        if index == SEEN + 5:
            stream.learn(stream.classes_[y[new][index]])


def learning(stream, trials, rest):
    """For a stream that has had one trial at most."""
    for index in range(1, LEARNT):
        yield stream.predict_proba(trials[index], rest[index])
        stream.learn(y[new][index])


def repeating(stream, trials, rest):
    """The last trial again, which counts once, and with a rest period that replaces its own."""
    last = SEEN - 1
    yield stream.predict_proba(trials[last], rest[last])
    yield stream.predict_proba(trials[last], rest[0])
    yield from going_on(stream, trials, rest)


def continued(name, opened):
    """What the object gives from here on, as numbers."""
    kind, words = name.split()[0], name.split()
    trials, rest = trials_on(DECODERS[words[-1]]) if "decoder" in words else (X[new], REST[new])
    if kind == "error":
        return np.array([type(opened) is mitransfer.InputError, str(opened) == "a message"])
    if kind == "prediction":
        task = opened.task.map(lambda session: session)
        return np.array([opened.labels, task.sources[0].labels, task.target.covariances[:, 0, 0]])
    if "covariances" in words:
        return np.array(list(repeating(opened, *COVARIANCES)))
    if kind == "stream":
        if "before" in words:
            return np.array([*learning(opened, trials, rest), *going_on(opened, trials, rest)])
        if "refusal" in words:
            opened.learn(y[new][SEEN - 1])
        return np.array(list(going_on(opened, trials, rest)))
    if kind == "unfitted":
        opened = clone(opened).fit(X[~new], y[~new], groups=subject[~new])
    known = dict(enumerate(opened.classes_[y[new][:LEARNT]]))
    scores = [*opened.predict_proba(trials, known, rest), *going_on(opened.stream(), trials, rest)]
    if kind == "decoder":
        scores += [opened.preprocessing_["band"], opened.preprocessing_["window"]]
    return np.array(scores)
