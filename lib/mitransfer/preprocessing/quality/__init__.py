"""Flaws that would inflate a score: `duplicates` of trials, and classes in a predictable `order`.

Of the rest of `preprocessing`, these modules may import `epochs`, `subject` and `settings`.
"""
