# With study.yaml and downloads.yaml, this uses every key of the release.
results: every_key
datasets:
  made:
    simulated:
      subjects: 3
      sessions: [a, b, c]
      classes: [left_hand, right_hand, left_hand_feet, right_hand_feet]
      trials: 8
      channels: [FC3, C3, Cz, C4, FC4, CP3, CP4, Pz]
      sfreq: 100
      task_seconds: 2
      pause_seconds: 1
    subjects: [1, 2]
    sessions: [a, b]
    channels: [FC3, C3, Cz, C4, FC4, CP3, CP4]
    bad_channels: [CP3]
  named:
    files: forms/named_{subject}_{run}.npz
    variables: {signal: v, onsets: at, labels: what, sfreq: hz, ch_names: where}
    runs: [1]
    eog: [Above]
    unit: uV
    skip_bad_files: true
    events: &codes {left_hand: [769], right_hand: 770}
  cut:
    files: forms/cut_{subject}.npz
    variables: {epochs: trials}
    axes: [time, channel, trial]
    sfreq: 128
    tmin: -0.25
    ch_names: [C3, Cz, C4, Pz]
    events: *codes
  matrices: {files: "forms/matrices_{subject}.npz", variables: {covariances: c}, events: *codes}
  biosig: {files: "forms/signal_{subject}.mat", header: "forms/header_{subject}.mat", events: *codes}
  text:
    files: forms/text_{subject}.csv
    columns: {label: Übung, time: Zeit}
    encoding: cp1252
    events: *codes
  seconds:
    files: forms/text_{subject}.csv
    encoding: cp1252
    events_table: forms/cues_{subject}.tsv
    columns: {label: Übung, time: Zeit, onset: when, marker: what}
    cues: what
    events: *codes
  samples:
    files: forms/signal_{subject}.mat
    header: forms/header_{subject}.mat
    events_table: forms/cues_{subject}.tsv
    columns: {sample: at, marker: what}
    cues: what
    events: *codes
  streams: {files: "forms/streams_{subject}.xdf", stream: EEG, events: *codes}
  tidy: {bids: forms/bids, task: imagery}
  berlin: {bbci: IV-1, folder: forms, subjects: [a], classes_by_position: true}
experiments:
  cleaned:
    dataset: made
    classes: &hands [left_hand, right_hand]
    interpolate: true
    reference: average
    ica: true
    band: [7, 28]
    filter: fir
    filter_order: 60
    window: [0.25, 1.75]
    baseline: [-0.5, 0]
    reject: 500
    covariance: oas
    calibration: [4, 6]
    calibration_folds: 2
    repeats: 1
    methods:
      - {name: EA-CSP, pairs: [1, 2]}
      - {name: Signal, recipe: [{"mine.py:on_signal": {takes: signal}}]}
  sessions:
    dataset: made
    classes: *hands
    transfer: sessions
    source_sessions: [b]
    window: [0.25, 1.75]
    covariance: ledoit-wolf
    unlabelled: [8]
    methods:
      - {name: FgMDM, estimator: pyriemann.classification.FgMDM}
      - {name: Mixed, baseline: CSP, recipe: [align, {csp: {pairs: 1}}, lda], lda.shrinkage: true}
      - {name: Adapting, recipe: [tangent, "mine.py:Centred"]}
  tasks:
    dataset: made
    classes: [left_hand_feet, right_hand_feet]
    transfer: tasks
    source_classes: *hands
    window: [0.25, 1.75]
    calibration: 4
    repeats: 2
    methods: {name: Nearest, recipe: [align, tangent, "mine.py:nearest"]}
  named: &halves
    dataset: named
    classes: *hands
    transfer: sessions
    split: time
    window: [0.25, 1.25]
    methods: SCM
  kfold: {<<: *halves, split: kfold, folds: 3}
  cut: {<<: *halves, dataset: cut, band: null}
  matrices: {dataset: matrices, classes: *hands, transfer: sessions, split: time, methods: SCM}
  biosig: {<<: *halves, dataset: biosig, reference: [Pz]}
  text: {<<: *halves, dataset: text}
  seconds: {<<: *halves, dataset: seconds}
  samples: {<<: *halves, dataset: samples}
  streams: {<<: *halves, dataset: streams}
  tidy: {<<: *halves, dataset: tidy}
  berlin: {<<: *halves, dataset: berlin, classes: [first, second]}
