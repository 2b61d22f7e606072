"""Cues and labels from outside a recording: a table of events, a label file, or the file's name.

This package may import `arrays`, `tables` and what lies below them.
"""
