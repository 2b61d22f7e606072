"""All Python that knows of Snakemake. No other package of mitransfer imports it.

`hooks` is what the rules call, `on_cluster` its part for a cluster, `listener` follows the logger
plugin's events, and `launch` is the command. They keep to Snakemake's public interface, and
`internals` holds whatever does not. The package may import the rest of `workflow`.
"""
