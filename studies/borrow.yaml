# Borrowing: BCI Competition IV 2a, predicted from ten subjects of PhysioNet.
# The first run downloads both into MNE's data folder.
title: Borrowing from PhysioNet
results: results/borrow
datasets:
  # The target. To put your own recordings here, take the keys that `mitransfer init FOLDER`
  # drafts. One person is enough. Classes and channels match those of the sources by name:
  #   files: "data/sub-{subject}_run-{run}.edf"
  #   events: {left_hand: T1, right_hand: T2}
  #   ch_names: [C3, Cz, C4]    # only if the files do not name them
  lab:
    moabb: BNCI2014_001
    sessions: [0train]
  physionet:
    moabb: PhysionetMI
    subjects: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]
    # A source may have a band and window of its own. MOABB's trials of this one end at 3 s.
    band: [8, 30]
    window: [0.5, 3]
experiments:
  borrowed:
    dataset: lab
    classes: [left_hand, right_hand]
    source_datasets: [physionet]
    transfer: datasets    # PhysioNet's subjects are the only sources
    montage: common       # or interpolate; docs/how-to/transfer-across-data-sets.md compares them
    methods: [Auto, CSP, EA-CSP, RA, MEKT-R]
  joined:
    dataset: lab
    classes: [left_hand, right_hand]
    source_datasets: [physionet]
    transfer: subjects    # they join the target's other subjects
    methods: [Auto, CSP, EA-CSP, RA, MEKT-R]
