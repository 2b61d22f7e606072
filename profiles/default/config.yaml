# Snakemake reads this profile by itself, beside any other that you name.

# Progress bars, then the warnings and the answer. --verbose shows Snakemake's own output.
logger: mitransfer
scheduler: greedy
# After a kill, the same command finishes the run. The workflow holds a lock of its own.
rerun-incomplete: true
nolock: true
# The reason for a job lists all its inputs. `--quiet host` brings it back.
quiet: [reason, host]
