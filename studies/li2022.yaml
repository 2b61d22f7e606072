# Li, Chen and Zhang (2022): mean and covariance alignment. See docs/reference/papers/li2022.md.
# The competition asks users of its data set IVa to register: https://www.bbci.de/competition/iii/
title: Li et al. (2022), mean and covariance alignment
results: results/li2022
# Figure 2 is of 2a's subject 3, and Figure 3 of subject 5.
figures: {subject: 3}
datasets:
  iv2a:
    moabb: BNCI2014_001
  iva:
    bbci: III-IVa
  cho:
    moabb: Cho2017
experiments:
  # Tables 2 and 4
  2a:
    <<: &common
      transfer: sessions
      classes: [left_hand, right_hand]
      methods: [CSP-relative, CSP-MA, CSP-MA-CA, CSP-MA-CMA]
    dataset: iv2a
    source_sessions: [0train]
    methods: [CSP-relative, CSP-MA, CSP-MA-CA, CSP-MA-CMA, SWCSP, CSCSP, DACSP]
  # Tables 1 and 3. Table 1 scores half of each subject's trials.
  iva-halves:
    <<: *common
    dataset: iva
    classes: [right_hand, feet]
    split: time
    methods: [CSP-relative, CSP-MA, CSP-MA-CA, CSP-MA-CMA, MSMV, p-LTCSP, MFCSP]
  # The text speaks of five folds.
  iva-folds:
    <<: *common
    dataset: iva
    classes: [right_hand, feet]
    split: kfold
  # Its trials are stored by class, so it cannot be split in time. Its task lasts three seconds.
  cho-folds:
    <<: *common
    dataset: cho
    window: [0.5, 2.5]
    split: kfold
