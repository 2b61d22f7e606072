"""The report's sentences: the answer, the warnings and the methods paragraph.

Of the report, this imports only `data`.
"""
