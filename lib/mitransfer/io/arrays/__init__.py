"""Finding the recording among the named arrays of a file, such as one of MATLAB or NumPy.

`reader` tries the known layouts in turn, such as those of `biosig` and `gtec`, and guesses the
study keys for an unknown one. This package may import `formats` and what lies below it.
"""
