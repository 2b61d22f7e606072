"""From a recording's markers to trials: one cue and class for each, and which the file rejects.

This package may import `mitransfer.io` and `mitransfer.preprocessing.settings`.
"""
