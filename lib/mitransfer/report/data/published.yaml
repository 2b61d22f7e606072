# Mean accuracies in per cent as the papers publish them. The report shows them beside an experiment
# that has this `data`, this number of `subjects` and these `settings`, at the first `calibration`
# size that it shares.
# A method's parameters follow its name as JSON.

- paper: li2021
  table: section IV-C, approximate
  data: BNCI2014_001
  subjects: 9
  settings: &hands {transfer: subjects, classes: [left_hand, right_hand], window: [0.5, 3.5]}
  sessions: [0train]
  calibration: [0]
  accuracies: {SS-CSP: 77, EA-SS-CSP: 80, REA-SS-CSP: 80}
- paper: li2021
  table: section IV-C, approximate
  data: BNCI2014_002
  subjects: 14
  settings: {transfer: subjects, classes: [right_hand, feet], window: [2.5, 5.5]}
  calibration: [0]
  accuracies: {SS-CSP: 73, EA-SS-CSP: 77, REA-SS-CSP: 77}

- paper: he2019
  table: Table I
  data: IV-1
  subjects: 7
  settings: &fir {transfer: subjects, classes: [first, second], window: [0.5, 3.5], filter: fir}
  calibration: [0]
  accuracies: {MDRM: 51.79, CS1: 50.14, RA: 63.71, CS1-RA: 66.21}
- paper: he2019
  table: Table III
  data: IV-1
  subjects: 7
  settings: *fir
  calibration: [0]
  accuracies:
    'CS2-RA {"n_channels": 15}': 67.50
    'CS2-RA {"n_channels": 20}': 68.00
    'CS2-RA {"n_channels": 25}': 67.64
    'CS2-RA {"n_channels": 30}': 69.00
    'CS2-RA {"n_channels": 35}': 69.43

- paper: wei2023
  table: Table II
  data: BNCI2014_001
  subjects: 9
  settings: *hands
  sessions: [0train]
  calibration: [10, 0]
  accuracies:
    {CSP-LDA: 67.75, EA-CSP-LDA: 73.53, EARK-WBDA: 63.43, EARK-TCA: 64.89, CA-CSP-LDA: 71.84,
     CA-CORAL: 72.38, CA-JGSA: 73.07, CA-GFK: 72.99, CA-JDA: 74.15, RGA-MDRM: 72.07, MFAR: 75.08,
     METL: 76.00, S-STM-proto: 77.45, S-STM-Gauss: 77.53, Semi-STM-proto: 79.95,
     Semi-STM-Gauss: 79.86, MEKT-E: 76.00, MEKT-L: 76.54, MEKT-R: 76.31, wMSTJM: 80.95,
     MSTJM: 82.69}
- paper: wei2023
  table: Table V
  data: BNCI2014_001
  subjects: 9
  settings: *hands
  sessions: [0train]
  calibration: [10]
  accuracies: {MSTJM-C1: 67.21, MSTJM-C2: 70.36, MSTJM-C3: 71.55, MSTJM-C4: 76.26}
- paper: wei2023
  table: Table II
  data: IV-1
  subjects: 7
  settings: &positions {transfer: subjects, classes: [first, second], window: [0.5, 3.5]}
  calibration: [10, 0]
  accuracies:
    {CSP-LDA: 58.71, EA-CSP-LDA: 79.79, EARK-WBDA: 65.29, EARK-TCA: 64.93, CA-CSP-LDA: 76.29,
     CA-CORAL: 78.86, CA-JGSA: 76.79, CA-GFK: 76.79, CA-JDA: 81.07, RGA-MDRM: 73.29, MFAR: 78.57,
     METL: 83.14, S-STM-proto: 81.67, S-STM-Gauss: 81.29, Semi-STM-proto: 79.37,
     Semi-STM-Gauss: 79.62, MEKT-E: 81.29, MEKT-L: 83.07, MEKT-R: 83.42,
     'wMSTJM {"k": 300}': 84.03, 'MSTJM {"k": 300}': 85.53}
- paper: wei2023
  table: Table V
  data: IV-1
  subjects: 7
  settings: *positions
  calibration: [10]
  accuracies: {MSTJM-C1: 70.57, MSTJM-C2: 71.16, MSTJM-C3: 72.49, 'MSTJM-C4 {"k": 300}': 73.44}

- paper: li2022
  table: Table 1
  data: III-IVa
  subjects: 5
  settings: {transfer: sessions, classes: [right_hand, feet], split: time}
  calibration: [0]
  accuracies: {CSP-relative: 83.14, CSP-MA: 84.43, CSP-MA-CA: 49.86, CSP-MA-CMA: 85.43}
- paper: li2022
  table: Table 2
  data: BNCI2014_001
  subjects: 9
  settings: {transfer: sessions, classes: [left_hand, right_hand], split: null}
  calibration: [0]
  accuracies: {CSP-relative: 76.93, CSP-MA: 80.02, CSP-MA-CA: 50.08, CSP-MA-CMA: 80.32}
- paper: li2022
  table: section 3
  data: Cho2017
  subjects: 52
  settings: {transfer: sessions, classes: [left_hand, right_hand], split: kfold}
  calibration: [0]
  accuracies: {CSP-relative: 56.32, CSP-MA-CMA: 58.46}

# Li et al. 2022 quote these comparison methods from the methods' own papers.
- paper: li2022
  table: Table 3, quoted from other protocols
  data: III-IVa
  subjects: 5
  settings: {transfer: sessions, classes: [right_hand, feet], split: time}
  calibration: [0]
  accuracies: {MSMV: 84.51, p-LTCSP: 83.25, MFCSP: 84.91}
- paper: li2022
  table: Table 4, quoted
  data: BNCI2014_001
  subjects: 9
  settings: {transfer: sessions, classes: [left_hand, right_hand], split: null}
  calibration: [0]
  accuracies: {SWCSP: 79.78, CSCSP: 79.01, DACSP: 79.48}

# Its recordings are private, so no experiment matches. These are the means of its five subjects.
- paper: zheng2020
  table: Table 1
  data: private
  subjects: 5
  settings: {transfer: tasks}
  calibration: [10]
  accuracies: {Transfer-CSP: 81.94, CSP-SVM: 76.07, PSD-SVM: 60.95}
