"""`mitransfer init`: from a folder of recordings to a first study, in which every guess is a CHECK.

`drafting` runs the steps that fill in a `draft.Draft`, and `study_text` writes it out. This package
may import `cli.probing`, `cli.yaml_lines` and the packages below `cli`. It exports `init`, since
the command line looks for a command's function in the module of the same name.
"""

from mitransfer.cli.init.command import init

__all__ = ["init"]
