"""From a folder of recordings to a first study, in which every guess is a CHECK."""

from mitransfer.cli.init.command import init

__all__ = ["init"]
