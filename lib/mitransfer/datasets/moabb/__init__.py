"""The imagery data sets of MOABB, the Mother of All BCI Benchmarks.

`facts` describes them from tables, without importing MOABB or a numerical library. `reader` turns
what MOABB loads into recordings, and may import `facts` and `io`.
"""
