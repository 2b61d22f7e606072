"""Evaluating methods: splits, calibration trials, scores and statistics.

`cohort` loads an experiment's subjects, `splits` says who is predicted from whom, and `runs` runs a
method on each split through `methods.task_runner`. Only this package holds the labels of the scored
trials. It may import `methods` and the packages below it. `statistics` and `labels_saved` import no
stage, so the report may use them.
"""
