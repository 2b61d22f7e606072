# This study runs the cross-subject experiment of config.yaml on real recordings: the nine subjects
# of BCI Competition IV 2a. The first run downloads them into MNE's data folder.
title: Left or right hand, BCI Competition IV 2a
results: results/quickstart
datasets:
  iv2a:
    moabb: BNCI2014_001
    sessions: [0train]
experiments:
  subjects:
    dataset: iv2a
    classes: [left_hand, right_hand]
    calibration: 10
    repeats: 3
    oracle: true
    methods: [Auto, CSP, EA-CSP, EA-SS-CSP, SCM, RA, {name: RA-TS, k: [20, 50]}, MEKT-R, MSTJM]
