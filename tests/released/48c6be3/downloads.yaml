# The keys for downloads. This study is planned, never run.
results: downloads
datasets:
  iv2a: {moabb: BNCI2014_001, subjects: [1, 2], mirror: "http://127.0.0.1:9", verify_tls: false}
experiments:
  main: {dataset: iv2a, classes: [left_hand, right_hand], methods: CSP}
