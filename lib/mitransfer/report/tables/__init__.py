"""Tables. Each function takes an experiment's `Results` and yields what it has data for.

Of the report, this imports only `text` and `data`.
"""
