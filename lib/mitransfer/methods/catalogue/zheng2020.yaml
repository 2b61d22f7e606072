papers:
  zheng2020: >-
    Zheng, X., Li, J., Ji, H., Duan, L., Li, M., Pang, Z., Zhuang, J., Lu, R. and Gao, T. (2020).
    Task transfer learning for EEG classification in motor imagery-based BCI system. Computational
    and Mathematical Methods in Medicine 2020, 6056383.

methods:
  Transfer-CSP:
    summary: The sources' common spatial pattern (CSP) filters are selected by their Fisher ratio on
      the calibration trials, which then train a support vector machine.
    baseline: CSP-SVM
    recipe: [fisher_csp, calibration_only, tuned_svm]
  CSP-SVM:
    summary: Common spatial patterns (CSP) and a support vector machine (SVM) are trained on the
      target's calibration trials alone.
    recipe: [calibration_only, {csp: {pairs: 2, relative: true}}, tuned_svm]
  PSD-SVM:
    summary: The power spectral density (PSD) at C3, Cz and C4 is classified by a support vector
      machine (SVM) that is trained on the target's calibration trials alone.
    recipe: [psd, calibration_only, tuned_svm]
