"""`mitransfer init`: from a folder of recordings to a first study, in which every guess is a CHECK.

`drafting` runs the steps that fill in a `draft.Draft`, and `study_text` writes it out. This package
may import `cli.probing`, `cli.lines` and the packages below `cli`.
"""
