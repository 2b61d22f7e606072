"""Cross-dataset transfer: the checks of source data sets, and interpolation between montages.

`checks`, `channels` and `duplicates` may import `cohort` and what `evaluation.checks` says of
subjects and channels. `cohort` imports `interpolation`, which imports nothing of `evaluation`.
"""
