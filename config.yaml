# The default study runs on SIMULATED recordings. It has a method from each of the five papers,
# and shows cross-subject, cross-session and cross-task transfer.
# docs/reference/study-keys.md describes every key. studies/quickstart.yaml runs on real recordings.
title: A tour on simulated recordings
results: results
seed: 0
datasets:
  two-days:
    simulated: &design
      subjects: 8
      sessions: 2
      classes: [left_hand, right_hand, left_hand_feet, right_hand_feet]
      trials: 24
      channels: [FC3, FCz, FC4, C5, C3, C1, Cz, C2, C4, C6, CP3, CPz, CP4, Pz]
  first-day:
    simulated: *design
    sessions: [1]
experiments:
  # Cross-subject transfer: each subject is predicted from all the others (leave-one-subject-out).
  subjects:
    dataset: first-day
    classes: [left_hand, right_hand]
    calibration: 10
    repeats: 2
    oracle: true
    methods: [Auto, CSP, EA-CSP, EA-SS-CSP, SCM, RA, {name: RA-TS, k: [20, 50]}, MEKT-R, MSTJM]
  # Cross-session transfer: each subject's second session is predicted from the first.
  sessions:
    dataset: two-days
    classes: [left_hand, right_hand]
    transfer: sessions
    methods: [Auto, CSP-relative, CSP-MA, CSP-MA-CMA]
  # Cross-task transfer: compound commands are learnt from ten calibration trials, with the same
  # subject's simple commands as the source.
  tasks:
    dataset: first-day
    classes: [left_hand_feet, right_hand_feet]
    transfer: tasks
    source_classes: [left_hand, right_hand]
    calibration: 10
    repeats: 2
    methods: [Auto, Transfer-CSP, CSP-SVM, PSD-SVM]
