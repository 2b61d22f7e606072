"""The parts of methods, one to a module and grouped by job, as `methods/stages.yaml` declares them.

`task`, `domain` and `online_state` are what a stage takes and gives. A module whose name starts
with an underscore is shared by some stages, and an edit to it reruns only the methods that use
those. Stages may import `geometry` and each other, never `methods`, and touch no result files.
"""
