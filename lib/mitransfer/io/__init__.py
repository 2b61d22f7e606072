"""Reading recordings from files. `files.read_file` gives a `recording.Recording` for any format.

`registry` finds a file's format among the modules of `formats`. `arrays` and `tables` work out what
a file of arrays or a table holds, and `events` adds cues from a second file. This package imports
no other package of mitransfer. Planning may import `registry`, which loads no numerical library.
"""
