"""Confound checks: decoders that predict the classes from something other than motor imagery.

`features` makes their inputs, `scoring` scores them on the experiment's splits, and `experiment`
runs all five. They may import `cohort`, `splits` and `statistics`, and run no method.
"""
