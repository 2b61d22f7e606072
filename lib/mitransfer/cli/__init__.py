"""The `mitransfer` command: `main` has the arguments, and each command has a module of its name.

This is the top layer and may import any other. A command imports its libraries only when it runs.
"""
