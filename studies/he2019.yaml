# He and Wu (2019): channel and trial selection. See docs/reference/papers/he2019.md.
# The competition asks users of its data set 1 to register: https://www.bbci.de/competition/iv/
title: He and Wu (2019), channel and trial selection
results: results/he2019
datasets:
  iv2a:
    moabb: BNCI2014_001
    sessions: [0train]
  iv1:
    bbci: IV-1
    classes_by_position: true
experiments:
  # The paper's Figure 1
  2a:
    dataset: iv2a
    classes: [left_hand, right_hand]
    filter: fir
    window: [0.5, 2.5]
    methods:
      - MDRM
      - RA
      - {name: TS, k: &k [20, 30, 40, 50, 60, 70, 80, 90, 100]}
      - {name: RA-TS, k: *k}
  # The paper's Tables I and II and Figure 2
  listed-channels:
    <<: &iv1
      dataset: iv1
      classes: [first, second]
      filter: fir
      window: [0.5, 3.5]
    methods:
      - MDRM
      - RA
      - CS1
      - CS1-RA
      - {name: TS, k: *k}
      - {name: RA-TS, k: *k}
      - {name: CS1-TS, k: *k}
      - {name: CS1-RA-TS, k: *k}
  # The paper's Table III and Figure 3
  csp-channels:
    <<: *iv1
    methods:
      - MDRM
      - RA
      - {name: TS, k: *k}
      - {name: RA-TS, k: *k}
      - {name: CS2, n_channels: &channels [15, 20, 25, 30, 35]}
      - {name: CS2-RA, n_channels: *channels}
      - {name: CS2-TS, n_channels: *channels, k: *k}
      - {name: CS2-RA-TS, n_channels: *channels, k: *k}
