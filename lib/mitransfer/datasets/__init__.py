"""Where recordings come from: a user's files, MOABB, the BCI Competitions and the simulator.

`origins` gives one subject's runs, whatever their origin. `published` downloads and reads a public
data set with `downloads` and one of the readers, `moabb` or `bbci`. This package may import `io`.
Planning imports `data_folder`, `shapes` and `moabb.facts`, so these load no numerical library.
"""
