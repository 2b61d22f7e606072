# With the other studies, this uses every key that the release adds.
results: every_key
datasets:
  lab:
    files: data/sub-{subject}.npz
    subjects: [1, 2]
    events: &codes {left_hand: 769, right_hand: 770}
    window: [0.25, 1.25]
    band: [7, 28]
    rest: [1.5, 2.25]
  public:
    simulated: {subjects: 2, trials: 6, channels: [C3, Cz, C4, CPz], sfreq: 80, task_seconds: 2, pause_seconds: 1}
    window: [0.5, 1.5]
  people:
    files: forms/person_{subject}_{session}.npz
    exclude: ["forms/person_pilot_*.npz"]
    same_subject: {anna: [annie]}
    events: *codes
  tidied: {files: "forms/marked_{subject}.npz", events: *codes}
  untidied: {files: "forms/marked_{subject}.npz", merge_repeats: false, keep_rejected: true, events: *codes}
  rows:
    files: forms/rows_{subject}.npy
    trigger: 6
    sfreq: 100
    ch_names: &channels [Fp1, C3, Cz, C4, Pz]
    events: *codes
  labelled:
    files: forms/trials_{subject}.npy
    labels: forms/labels_{subject}.npy
    sfreq: 100
    tmin: 0
    ch_names: *channels
    events: *codes
  long: {files: "forms/long_{subject}_{class}.npy", trial_length: 1.5, sfreq: 100, ch_names: *channels}
  stacked: {files: "forms/stacked_{subject}.csv", columns: {trial: Versuch}, sfreq: 100, tmin: 0, events: *codes}
experiments:
  common:
    dataset: lab
    classes: &hands [left_hand, right_hand]
    transfer: datasets
    source_datasets: [{dataset: public, window: [0.25, 1.75], band: [8, 26], rest: [2.25, 2.75]}]
    montage: common
    methods: [RA-SCM, {name: Nearest, recipe: [align, "mine.py:log_powers", "mine.py:nearest_mean"]}]
  interpolated:
    dataset: lab
    classes: *hands
    source_datasets: [{name: public, band: null}]
    montage: interpolate
    methods: Auto
  people: {dataset: people, classes: *hands, transfer: sessions, window: [0.25, 1.25], methods: SCM}
  tidied: &halves
    dataset: tidied
    classes: *hands
    transfer: sessions
    split: time
    window: [0.25, 1.25]
    methods: SCM
  kfold: {<<: *halves, split: kfold, folds: 3, methods: [SCM, RA]}
  untidied: {<<: *halves, dataset: untidied}
  rows: {<<: *halves, dataset: rows}
  labelled: {<<: *halves, dataset: labelled}
  long: {<<: *halves, dataset: long}
  stacked: {<<: *halves, dataset: stacked}
