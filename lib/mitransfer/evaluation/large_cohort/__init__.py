"""Work that is done once for a large cohort, and not again for each target.

`subject_cache` stores each subject after the stages that treat a session alone, and
`sufficient_statistics` stores what a stage pools over all of them. `methods.precomputation` says
which stages these are. These modules may import `cohort` and `splits`.
"""
