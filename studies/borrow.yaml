# Cross-dataset transfer: BCI Competition IV 2a is predicted from ten subjects of PhysioNet.
# The first run downloads both data sets into MNE's data folder.
title: Cross-dataset transfer from PhysioNet
results: results/borrow
datasets:
  # This is the target data set. To use your own recordings, replace its keys with those that
  # `mitransfer init FOLDER` drafts. One subject is enough. Classes and channels are matched with
  # those of the source data set by name. For example:
  #   files: "data/sub-{subject}_run-{run}.edf"
  #   events: {left_hand: T1, right_hand: T2}
  #   ch_names: [C3, Cz, C4]    # only if the files do not name them
  lab:
    moabb: BNCI2014_001
    sessions: [0train]
  physionet:
    moabb: PhysionetMI
    subjects: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]
    # A source data set may have its own band and window. In MOABB, these trials end at 3 s.
    band: [8, 30]
    window: [0.5, 3]
experiments:
  borrowed:
    dataset: lab
    classes: [left_hand, right_hand]
    source_datasets: [physionet]
    transfer: datasets    # PhysioNet's subjects are the only sources.
    montage: common       # Or interpolate. See docs/how-to/transfer-across-data-sets.md.
    methods: [Auto, CSP, EA-CSP, RA, MEKT-R]
  joined:
    dataset: lab
    classes: [left_hand, right_hand]
    source_datasets: [physionet]
    transfer: subjects    # The sources are PhysioNet's subjects and the other subjects of `lab`.
    methods: [Auto, CSP, EA-CSP, RA, MEKT-R]
