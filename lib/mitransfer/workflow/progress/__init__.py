"""What a run or a dry run prints: progress, warnings, errors, reasons and the study's answer.

It may import `workers`, `plan` and what lies below them, and knows nothing of Snakemake.
"""
