# See docs/how-to/run-on-a-slurm-cluster.md. Your account and partition go on the command line, or
# in a copy of this file:
#   --default-resources slurm_account=NAME slurm_partition=NAME

executor: slurm
jobs: 50
latency-wait: 60
# Each attempt asks for twice the memory of the one before.
retries: 2

# A submission runs many small jobs on warm workers, this many at a time.
cores: 4
local-cores: 2
# Each rule declares its group in lib/mitransfer/workflow/jobs. A group that is not listed takes 20.
group-components:
  - prepare=20
  - contribute=200
  - predict=200
  - view=50
  - own_curve=50
