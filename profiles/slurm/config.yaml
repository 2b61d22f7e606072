# See docs/how-to/run-on-a-slurm-cluster.md. Your account and partition go on the command line, or in a copy of this file:
#   --default-resources slurm_account=NAME slurm_partition=NAME

executor: slurm
jobs: 50
latency-wait: 60
# Each attempt asks for twice the memory of the one before.
retries: 2

# A submission runs many small jobs on warm workers, this many at a time.
cores: 4
local-cores: 2
# `predict` and `view` name their groups themselves, since a network's job joins none.
groups:
  - simulate=prepare
  - epochs=prepare
  - covariances=prepare
  - contribution=contribute
  - embed=view
  - score=score
  - own_curve=own_curve
  - labels_saved=labels_saved
  - control_features=controls
  - confounds=confounds
  - figures=figures
group-components:
  - prepare=20
  - contribute=200
  - predict=200
  - view=50
  - score=20
  - own_curve=50
  - labels_saved=20
  - controls=20
  - confounds=20
  - figures=20
