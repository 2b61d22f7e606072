"""From one subject's recordings to the covariances that methods get.

`conditioning` cleans and filters a recording with `channels` and `filters`, and `epochs` cuts it at
its `cues`. `epoch_files` gathers a subject's epochs, and `sessions` turns them into a `subject`'s
`covariances`. `quality` looks for duplicates and for patterns in the order of the classes.
`confounds` measures what the confound checks need, and nothing else here imports it.

This package may import `datasets`, `io` and `geometry`.
"""
