"""All Python that uses Snakemake's own objects: its DAG, its settings, its log and its command.

It may import the rest of `workflow`. No other module of mitransfer imports Snakemake.
"""
