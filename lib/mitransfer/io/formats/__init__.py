"""One module for each file format, which lists its declarations in `FORMATS`.

To add a format, add a module here; `mitransfer.io.registry` describes the declarations. Planning
imports every module here, so import numerical libraries and `recording` inside functions only. A
format imports nothing else of `mitransfer.io` but `registry`.
"""
