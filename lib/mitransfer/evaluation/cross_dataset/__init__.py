"""Cross-dataset transfer: making the sessions of a source data set fit the targets.

`conversion` brings a session to the targets' rate and channels, by `interpolation` if their
montages differ. `cohort` imports them, and they import nothing else of `evaluation`.
"""
