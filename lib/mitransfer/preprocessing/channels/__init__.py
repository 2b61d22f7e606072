"""Which channels are EEG and usable (`selection`), and their spatial `cleaning`.

Of the rest of `preprocessing`, these modules may import `filters` only.
"""
