"""The check of an experiment's prepared data, which runs before its scores are written.

`experiment` gathers all faults into one error, from `subject`, `common_channels`, `duplicates` and
`source_datasets`. These modules may import `cohort` and `splits`, and run no method.
"""
