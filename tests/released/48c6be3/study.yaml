# The study whose results folder and decoders are in files.tar.xz. All recordings are simulated.
results: results
seed: 3
figures: {embeddings: false, methods: [EA-CSP], subject: "02"}
datasets:
  lab:
    files: data/sub-{subject}.npz
    events: {left_hand: 769, right_hand: 770}
experiments:
  main:
    dataset: lab
    classes: [left_hand, right_hand]
    window: [0.25, 1.25]
    rest: [1.5, 2]
    calibration: 4
    repeats: 2
    oracle: true
    methods: [Auto, EA-CSP, REA-SCM]
  live:
    dataset: lab
    classes: [left_hand, right_hand]
    window: [0.25, 1.25]
    filter: causal
    online: true
    methods:
      - RA
      - {name: Shrunk, recipe: [align, {"mine.py:shrink": {online: true}}, mdm], amount: 0.2}
