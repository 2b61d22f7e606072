"""Jobs on a cluster: which share a submission, what it asks for, and what a failure leads to.

It may import `workers` and what lies below it. It knows Slurm's commands, but not Snakemake.
"""
