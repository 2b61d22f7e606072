# The study whose results folder and decoders are in files.tar.xz. All recordings are simulated.
title: Simulated hands
results: results
seed: 3
figures: {embeddings: false, methods: [EA-CSP]}
datasets:
  lab:
    files: data/sub-{subject}.npz
    events: {left_hand: 769, right_hand: 770}
  public:
    simulated: {subjects: 2, trials: 6, channels: [C3, Cz, C4, CPz], sfreq: 80, task_seconds: 2, pause_seconds: 1}
    window: [0.5, 1.5]
experiments:
  main:
    dataset: lab
    classes: [left_hand, right_hand]
    window: [0.25, 1.25]
    calibration: [0, 4]
    repeats: 2
    methods: [Auto, EA-CSP]
  live:
    dataset: lab
    classes: [left_hand, right_hand]
    window: [0.25, 1.25]
    filter: causal
    online: true
    source_datasets: [public]
    montage: interpolate
    methods:
      - RA-TS-LR
      - {name: Powers, recipe: [align, {"mine.py:log_powers": {online: true}}, lda]}
