# The field's standard methods. See docs/concepts/baseline-methods.md.

papers:
  zanini2018: >-
    Zanini, P., Congedo, M., Jutten, C., Said, S. and Berthoumieu, Y. (2018). Transfer learning: a
    Riemannian geometry framework with applications to brain-computer interfaces. IEEE
    Transactions on Biomedical Engineering 65, 1107-1116.
  rodrigues2019: >-
    Rodrigues, P. L. C., Jutten, C. and Congedo, M. (2019). Riemannian Procrustes analysis:
    transfer learning for brain-computer interfaces. IEEE Transactions on Biomedical Engineering
    66, 2390-2401.
  kalunga2018: >-
    Kalunga, E., Chevallier, S. and Barthelemy, Q. (2018). Transfer learning for SSVEP-based BCI
    using Riemannian similarities between users. 26th European Signal Processing Conference,
    1685-1689.
  ang2012: >-
    Ang, K. K., Chin, Z. Y., Wang, C., Guan, C. and Zhang, H. (2012). Filter bank common spatial
    pattern algorithm on BCI Competition IV datasets 2a and 2b. Frontiers in Neuroscience 6, 39.

methods:
  RA-TS-LR:
    paper: zanini2018
    baseline: CSP
    note: TS is tangent space here, not the trial selection of RA-TS
    recipe: [&riemann {align: {mean: riemann}}, tangent, add_calibration, logistic]
  RPA:
    paper: rodrigues2019
    baseline: Calibration-MDM
    recipe: [*riemann, stretch, rotate, add_calibration, mdm]
  MDWM: {paper: kalunga2018, baseline: Calibration-MDM, recipe: [mdwm]}
  Calibration-MDM: {recipe: [calibration_only, mdm]}
  FBCSP:
    paper: ang2012
    recipe: [filter_bank, add_calibration, one_vs_rest, band_csp,
             &best {informative_features: {paired: true}}, parzen_bayes]
  EA-FBCSP:
    paper: ang2012
    baseline: FBCSP
    recipe: [filter_bank, align_bands, add_calibration, one_vs_rest, band_csp, *best, parzen_bayes]
