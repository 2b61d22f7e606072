# This study compares the field's standard baseline methods with the papers' best methods and Auto.
# See docs/concepts/baseline-methods.md. The first run downloads BCI Competition IV 2a. To use your
# own recordings, replace the keys of `lab` with those that `mitransfer init FOLDER` drafts.
#
# EEGNet and EA-EEGNet need the extra mitransfer[deep]. In your clone, run: pip install ".[deep]"
# They take most of the study's time. To run it without them, delete the lines marked `deep`.
title: Baseline methods
results: results/rivals
datasets:
  lab:
    moabb: BNCI2014_001
    sessions: [0train]
experiments:
  no-labels:
    <<: &hands
      dataset: lab
      classes: [left_hand, right_hand]
    methods:
      [Auto, CSP, EA-CSP, RA, MEKT-R,
       EEGNet, EA-EEGNet,    # deep
       RA-TS-LR, FBCSP, EA-FBCSP]
  calibration:
    <<: *hands
    calibration: [10, 20, 40]
    repeats: 5
    methods:
      [Auto, CSP, EA-CSP, RA, MEKT-R, MSTJM, Calibration-SVM,
       EEGNet, EA-EEGNet,    # deep
       RA-TS-LR, RPA, MDWM, Calibration-MDM, FBCSP, EA-FBCSP]
  # The default band of 8-30 Hz leaves little signal in the outer bands of the filter bank, so this
  # experiment uses the filter bank's full range.
  wide-band:
    <<: *hands
    band: [4, 40]
    methods: [CSP, EA-CSP, FBCSP, EA-FBCSP]
