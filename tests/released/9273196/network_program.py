"""The part of a user's program that needs the extra `deep`."""

import runpy

import mitransfer

program = runpy.run_path("program.py")
scores = program["scores"]

METHODS = ["EEGNet", "EA-EEGNet"]
BRIEFLY = {"epochs": 2, "batch_size": 64, "tuning_epochs": 1}
# Each parameter but `threads` and `device` is set to something other than its default.
LAYERS = {"temporal_filters": 2, "depth": 1, "kernel_seconds": 0.1, "dropout": 0.1, "resample": 64}
TRAINING = {**BRIEFLY, "patience": 1, "learning_rate": 0.02, "threads": 1, "device": "cpu"}
RECIPES = {
    "eegnet": [{"eegnet": {**LAYERS, **TRAINING}}],
    "nets": ["align", {"nets.py:net": {"takes": "signal", "module__filters": 2}}],
}


def outputs(renamed):
    """`renamed` gives today's name of a method whose released name has passed to another."""
    found = {name: scores(renamed.get(name, name), **BRIEFLY) for name in METHODS}
    found |= {f"stage {name}": scores(recipe) for name, recipe in RECIPES.items()}
    decoder = mitransfer.load("network.npz")
    found["load"] = decoder.predict_proba(program["trials_for"](decoder))
    found["load rate"] = decoder.sfreq
    return found
