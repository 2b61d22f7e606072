"""An experiment's result files, their statistics, and the blocks that a section is made of.

Nothing here imports another part of the report. `embedding` imports nothing of the report at all,
so that t-SNE does not run again when a figure is restyled.
"""
