# Li et al. (2021): hybrid alignment and subject selection. See docs/reference/papers/li2021.md.
title: Li et al. (2021), hybrid alignment and subject selection
results: results/li2021
datasets:
  iv2a:
    moabb: BNCI2014_001
    sessions: [0train]
  graz2014:
    moabb: BNCI2014_002
    runs: [0train, 1train, 2train, 3train, 4train]
experiments:
  # The published protocol selects lambda and the source subjects on the test set.
  2a-published:
    <<: &iv2a
      dataset: iv2a
      classes: [left_hand, right_hand]
      window: [0.5, 3.5]
      rest: [4.25, 5.25]
      methods: &methods
        [CSP, EA-CSP, REA-CSP, SS-CSP, EA-SS-CSP, REA-SS-CSP,
         SCM, RA-SCM, REA-SCM, SS-SCM, RA-SS-SCM, REA-SS-SCM]
    oracle: true
    # The paper's Figure 9. Each point repeats the whole search, so there are only two repeats.
    unlabelled: [10, 20, 40, 80, 144]
    repeats: 2
  # The unbiased protocol selects them on ten calibration trials.
  2a-fair:
    <<: *iv2a
    calibration: 10
    oracle: true
  002-published:
    <<: &graz2014
      dataset: graz2014
      classes: [right_hand, feet]
      window: [2.5, 5.5]
      rest: [5.5, 6.5]
      methods: *methods
    oracle: true
    unlabelled: [10, 20, 40, 70, 100]
    repeats: 2
  002-fair:
    <<: *graz2014
    calibration: 10
    oracle: true
