"""What a user may pickle, and what they do with it after opening it again."""

import runpy

import numpy as np

import mitransfer

program = runpy.run_path("program.py")
X, REST, y, subject, new = (program[name] for name in ("X", "REST", "y", "subject", "new"))


def fitted(name, **arguments):
    model = mitransfer.method(name, ch_names=program["CHANNELS"], sfreq=64, **arguments)
    return model.fit(X[~new], y[~new], groups=subject[~new], rest=REST[~new])


def objects():
    """Each name, with the object to pickle."""
    yield "estimator EA-CSP", fitted("EA-CSP")
    yield "estimator with parameters", fitted("REA-CSP", covariance="oas", online=True, lambda_=0.4)
    yield "estimator with rest", fitted("RA-SCM")
    yield "estimator with signal", fitted("PSD-SVM")
    yield (
        "estimator with my function",
        fitted(["align", {"mine.py:shrink": {"amount": 0.2}}, "mdm"]),
    )
    yield "error", mitransfer.InputError("a message")


def continued(name, opened):
    """What the object gives from here on, as numbers."""
    if name == "error":
        return np.array([type(opened) is mitransfer.InputError, str(opened) == "a message"])
    return opened.predict_proba(X[new], calibration=program["KNOWN"], rest=REST[new])
