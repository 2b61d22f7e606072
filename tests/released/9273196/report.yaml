# This study is run to its report, for the tables that study.yaml does not give.
results: report
figures: {embeddings: false, methods: [CS2]}
datasets:
  made:
    simulated:
      subjects: 2
      classes: [left_hand, right_hand, left_hand_feet, right_hand_feet]
      trials: 8
      channels: [FC3, C3, Cz, C4, FC4]
      sfreq: 80
      task_seconds: 2
      pause_seconds: 1
  lab:
    files: data/sub-{subject}.npz
    events: {left_hand: 769, right_hand: 770}
experiments:
  online:
    dataset: lab
    classes: &hands [left_hand, right_hand]
    window: [0.25, 1.25]
    filter: causal
    online: true
    confounds: false
    methods: [{name: CS2, n_channels: 3, scoring_pairs: 1}, SCM]
  oracle:
    dataset: lab
    classes: *hands
    window: [0.25, 1.25]
    oracle: true
    confounds: false
    unlabelled: [8, 16]
    methods: [CSP, EA-CSP, REA-SCM, {name: CSP-MA-CMA, pairs: [1, 2]}]
  hands: &made
    dataset: made
    classes: *hands
    window: [0.25, 1.75]
    confounds: false
    methods: [CSP, EA-CSP]
  tasks: &tasks {<<: *made, classes: &feet [left_hand_feet, right_hand_feet], transfer: tasks}
  swapped: {<<: *tasks, source_classes: [right_hand, left_hand]}
  backwards: {<<: *made, transfer: tasks, source_classes: *feet}
