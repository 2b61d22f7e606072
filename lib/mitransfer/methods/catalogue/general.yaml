# mitransfer's own methods and the field's standard baselines. catalogue.py explains the fields.

papers:
  zanini2018: >-
    Zanini, P., Congedo, M., Jutten, C., Said, S. and Berthoumieu, Y. (2018). Transfer learning: a
    Riemannian geometry framework with applications to brain-computer interfaces. IEEE Transactions
    on Biomedical Engineering 65, 1107-1116.
  rodrigues2019: >-
    Rodrigues, P. L. C., Jutten, C. and Congedo, M. (2019). Riemannian Procrustes analysis: transfer
    learning for brain-computer interfaces. IEEE Transactions on Biomedical Engineering 66,
    2390-2401.
  kalunga2018: >-
    Kalunga, E., Chevallier, S. and Barthelemy, Q. (2018). Transfer learning for SSVEP-based BCI
    using Riemannian similarities between users. 26th European Signal Processing Conference,
    1685-1689.
  ang2012: >-
    Ang, K. K., Chin, Z. Y., Wang, C., Guan, C. and Zhang, H. (2012). Filter bank common spatial
    pattern algorithm on BCI Competition IV datasets 2a and 2b. Frontiers in Neuroscience 6, 39.
  lawhern2018: >-
    Lawhern, V. J., Solon, A. J., Waytowich, N. R., Gordon, S. M., Hung, C. P. and Lance, B. J.
    (2018). EEGNet: a compact convolutional neural network for EEG-based brain-computer interfaces.
    Journal of Neural Engineering 15, 056013.

methods:
  Auto:
    summary: The default method keeps the sensorimotor channels, applies Riemannian alignment, and
      classifies tangent vectors by ridge regression with self-training on the target's
      pseudo-labels.
    baseline: CSP
    recipe: [motor_channels, {align: {mean: riemann}}, {class_subspace: {dimensions: 32}},
             {self_training: {views: true, share: 0.4, rounds: 4, blocks: 0.1, window: 100}}]
  Auto-1:
    summary: This simpler form of `Auto` keeps all channels, and takes its first pseudo-labels from
      ridge regression alone.
    baseline: CSP
    recipe: [{align: {mean: riemann}}, class_subspace, self_training]
  Own-only:
    summary: Ridge regression on tangent vectors of the sensorimotor channels is trained on the
      target's calibration trials alone.
    recipe: [calibration_only, motor_channels, tangent, ridge]
  RA-TS-LR:
    summary: Riemannian alignment (RA) is followed by logistic regression (LR) in the tangent space
      (TS).
    paper: zanini2018
    baseline: CSP
    note: TS is tangent space here, not the trial selection of RA-TS
    recipe: [{align: {mean: riemann}}, tangent, add_calibration, logistic]
  RPA:
    summary: Riemannian Procrustes analysis (RPA) recentres and stretches each session and rotates
      the sources, before a minimum distance to mean classifier.
    paper: rodrigues2019
    baseline: Calibration-MDM
    recipe: [{align: {mean: riemann}}, stretch, rotate, add_calibration, mdm]
  MDWM:
    summary: Minimum distance to weighted means (MDWM) classifies by means that lie between the
      class means of the sources and of the calibration trials.
    paper: kalunga2018
    baseline: Calibration-MDM
    recipe: [mdwm]
  Calibration-MDM:
    summary: Minimum distance to mean (MDM) is trained on the target's calibration trials alone.
    recipe: [calibration_only, mdm]
  FBCSP:
    summary: Filter-bank common spatial patterns (FBCSP) give features that are selected by mutual
      information for a naive Bayes classifier.
    paper: ang2012
    recipe: [filter_bank, add_calibration, one_vs_rest, band_csp,
             {informative_features: {paired: true}}, parzen_bayes]
  EA-FBCSP:
    summary: Euclidean alignment (EA) in each band is followed by filter-bank common spatial
      patterns (FBCSP).
    paper: ang2012
    baseline: FBCSP
    recipe: [filter_bank, align_bands, add_calibration, one_vs_rest, band_csp,
             {informative_features: {paired: true}}, parzen_bayes]
  EEGNet:
    summary: A compact convolutional neural network is trained on the sources and fine-tuned on any
      calibration trials.
    paper: lawhern2018
    recipe: [eegnet]
  EA-EEGNet:
    summary: Euclidean alignment (EA) is followed by the convolutional neural network EEGNet.
    paper: lawhern2018
    baseline: EEGNet
    recipe: [align, eegnet]
