# See docs/how-to/run-on-a-slurm-cluster.md. Your account and partition go on the command line, or
# in a copy of this file:
#   --default-resources slurm_account=NAME slurm_partition=NAME

executor: slurm
# Submissions at a time. Each takes one core, and runs up to an hour's jobs on it.
jobs: 100
local-cores: 2
latency-wait: 60
# Only a submission that lacked memory or time is tried again, with more of that.
retries: 2
