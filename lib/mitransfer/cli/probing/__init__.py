"""What `mitransfer init` and `mitransfer inspect` share: reading files that no study describes yet.

`probe` reads one file, `folder` lists and probes a folder, and `vocabulary` has the words that labs
put in file names. This package may import the packages below `cli`, and no command.
"""
