"""Applying a method to new trials: the estimator, its stream, and saved decoders.

`estimator` and `stream` take trials from Python, which `trial_reader` reads. `training` makes a
decoder from a study, `saved_decoder` is its file, `predicting` applies it to recordings, and
`loaded_decoder` opens it as an estimator. All of them predict through `methods.task_runner`.
This package may import every other one except `cli`.
"""
