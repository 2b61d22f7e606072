# Stages that cut trials in time or read more of the signal than its covariance, and the others
# that Li et al. 2022's comparison methods need. The keys are explained in stages.yaml.

sliding_windows:
  module: ensemble.sliding_windows
  summary: run the later stages per window of the trial, and vote; a null length is 2/3 of a trial
  kind: around
  takes: signal
  traits: [cuts_trials]
  online: true
  params:
    windows: {type: count, default: 9}
    length: &seconds {type: positive, default: null, optional: true}
    vote: &vote {type: choice, default: majority, choices: [majority, longest_run, mean]}
segments:
  module: ensemble.segments
  summary: as sliding_windows, but the later stages learn from all windows together
  kind: around
  takes: signal
  traits: [cuts_trials]
  online: true
  params:
    windows: {type: count, default: 5}
    length: *seconds
    vote: *vote
local_temporal:
  module: features.local_temporal
  summary: covariances of differences between samples within reach (s), weighted by phase locking
  takes: signal
  online: true
  params:
    reach: {type: positive, default: 0.05}
adapted_csp:
  module: features.adapted_csp
  summary: relative CSP that avoids what differs between sources and target; null searches penalty
  kind: around
  gives: features
  search: settings
  params:
    pairs: {type: count, default: 3}
    penalty: {type: weight, default: null, optional: true}
add_bispectrum:
  module: features.add_bispectrum
  summary: add three features of each channel's bispectrum
  takes: features
  traits: [reads_signal]
  online: true
  params:
    low: {type: positive, default: 8}
    high: {type: positive, default: 30}
add_entropy:
  module: features.add_entropy
  summary: add each channel's spectral and permutation entropy
  takes: features
  traits: [reads_signal]
  online: true
tree_selection:
  module: features.tree_selection
  summary: keep the features of mean importance or more in a forest grown on the sources
  takes: features
  online: true
  params:
    trees: {type: count, default: 50}
adaptive_ensemble:
  module: ensemble.adaptive_ensemble
  summary: a vote of LDAs that gains one, taught by guessed trials, at each shift in the target
  kind: classifier
  takes: features
  # Not `adapts`, which warns of few trials: with few, it is merely its first LDA.
  online: true
  params:
    limit: {type: positive, default: 1.96}
    alpha: {type: part, default: 0.05}
    neighbours: {type: count, default: 10}
    confidence: {type: fraction, default: 0.7}
