# Wei et al. (2023): multi-source transfer joint matching. See docs/reference/papers/wei2023.md.
# The competition asks users of its data set 1 to register: https://www.bbci.de/competition/iv/
title: Wei et al. (2023), multi-source transfer joint matching
results: results/wei2023
# The paper's Figure 5 shows the target with one source, and its Figure 4 with all sources.
figures:
  methods: [MSTJM, MSTJM-C4]
datasets:
  iv2a:
    moabb: BNCI2014_001
    sessions: [0train]
  iv1:
    bbci: IV-1
    classes_by_position: true
experiments:
  # The paper's Tables II to V and Figures 4 to 6, with an unbiased protocol. The sources are
  # selected on ten calibration trials, and lambda and k are fixed.
  2a-fair:
    <<: &iv2a
      dataset: iv2a
      classes: [left_hand, right_hand]
      rest: [4.25, 5.25]
    calibration: 10
    methods:
      [MSTJM, wMSTJM, MSTJM-C1, MSTJM-C2, MSTJM-C3, MSTJM-C4, Calibration-SVM,
       CSP-LDA, EA-CSP-LDA, EARK-WBDA, EARK-TCA, CA-CSP-LDA, CA-CORAL, CA-JGSA, CA-GFK, CA-JDA,
       RGA-MDRM, MFAR, METL, S-STM-proto, S-STM-Gauss, Semi-STM-proto, Semi-STM-Gauss,
       MEKT-E, MEKT-L, MEKT-R]
  # The published protocol selects lambda and k on the test set. The sweep uses one pair of values
  # for all targets, whereas MSTJM-search selects them, and the sources, for each target. The report
  # marks both as selected on the test set.
  2a-published:
    <<: *iv2a
    calibration: 10
    oracle: true
    methods: &search
      - {name: MSTJM, lambda: [0.01, 0.1, 1], k: [20, 50, 100, 200, 300]}
      - MSTJM-search
  # The paper's Figure 7
  2a-calibration:
    <<: *iv2a
    calibration: &sizes [2, 4, 6, 8, 10, 20, 30, 40, 50, 60, 70, 80]
    methods: [MSTJM, wMSTJM, Calibration-SVM, Pooled-SVM]
  iv1-fair:
    <<: &iv1
      dataset: iv1
      classes: [first, second]
      rest: [4.25, 5.25]
    calibration: 10
    methods:
      [{name: MSTJM, k: 300}, {name: wMSTJM, k: 300}, MSTJM-C1, MSTJM-C2, MSTJM-C3,
       {name: MSTJM-C4, k: 300}, Calibration-SVM,
       CSP-LDA, EA-CSP-LDA, EARK-WBDA, EARK-TCA, CA-CSP-LDA, CA-CORAL, CA-JGSA, CA-GFK, CA-JDA,
       RGA-MDRM, MFAR, METL, S-STM-proto, S-STM-Gauss, Semi-STM-proto, Semi-STM-Gauss,
       MEKT-E, MEKT-L, MEKT-R]
  iv1-published:
    <<: *iv1
    calibration: 10
    oracle: true
    methods: *search
  iv1-calibration:
    <<: *iv1
    calibration: *sizes
    methods: [{name: MSTJM, k: 300}, {name: wMSTJM, k: 300}, Calibration-SVM, Pooled-SVM]
