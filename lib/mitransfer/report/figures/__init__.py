"""Figures, some with a table of their numbers. Each function yields what it has data for.

`overview` sets experiments side by side, and the other modules show one experiment. Of the report,
this imports only `text` and `data`.
"""
