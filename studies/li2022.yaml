# Li, Chen and Zhang (2022): mean and covariance alignment. See docs/reference/papers/li2022.md.
# The competition asks users of its data set IVa to register: https://www.bbci.de/competition/iii/
title: Li et al. (2022), mean and covariance alignment
results: results/li2022
# The paper's Figure 2 shows subject 3 of 2a, and its Figure 3 shows subject 5.
figures: {subject: 3}
datasets:
  iv2a:
    moabb: BNCI2014_001
  iva:
    bbci: III-IVa
  cho:
    moabb: Cho2017
experiments:
  # The paper's Tables 2 and 4
  2a:
    <<: &common
      transfer: sessions
      classes: [left_hand, right_hand]
      methods: [CSP-relative, CSP-MA, CSP-MA-CA, CSP-MA-CMA]
    dataset: iv2a
    source_sessions: [0train]
    methods: [CSP-relative, CSP-MA, CSP-MA-CA, CSP-MA-CMA, SWCSP, CSCSP, DACSP]
  # The paper's Tables 1 and 3. Table 1 scores half of each subject's trials.
  iva-halves:
    <<: *common
    dataset: iva
    classes: [right_hand, feet]
    split: time
    methods: [CSP-relative, CSP-MA, CSP-MA-CA, CSP-MA-CMA, MSMV, p-LTCSP, MFCSP]
  # The paper's text describes five-fold cross-validation instead.
  iva-folds:
    <<: *common
    dataset: iva
    classes: [right_hand, feet]
    split: kfold
  # Cho2017's trials are stored by class, so they cannot be split in time. The window is shorter
  # because the imagery lasts only three seconds.
  cho-folds:
    <<: *common
    dataset: cho
    window: [0.5, 2.5]
    split: kfold
