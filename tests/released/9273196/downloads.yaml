# The keys for downloads that this release adds. This study is planned, never run.
results: downloads
datasets:
  physionet:
    moabb: PhysionetMI
    subjects: [1, 2]
    options: {imagined: false, executed: true}
    mirror: "http://127.0.0.1:9"
experiments:
  main: {dataset: physionet, classes: [left_hand, right_hand], window: [0.5, 3], methods: CSP}
