"""The mathematics that pyRiemann and SciPy lack or do too slowly, as functions of arrays.

It imports nothing of mitransfer but `arrays`.
"""
