papers:
  li2021: >-
    Li, Y., Wei, Q., Chen, Y. and Zhou, X. (2021). Transfer learning based on hybrid Riemannian and
    Euclidean space data alignment and subject selection in brain-computer interfaces. IEEE Access
    9, 6201-6212.

methods:
  CSP:
    summary: Common spatial patterns (CSP) and linear discriminant analysis are trained on the
      pooled sources without alignment.
    recipe: [csp, lda]
  EA-CSP:
    summary: Euclidean alignment (EA) is followed by common spatial patterns (CSP) and linear
      discriminant analysis.
    baseline: CSP
    recipe: [align, csp, lda]
  REA-CSP:
    summary: Hybrid Riemannian and Euclidean alignment (REA) is followed by common spatial patterns
      (CSP) and linear discriminant analysis.
    baseline: CSP
    recipe: [hybrid_align, csp, lda]
  SS-CSP:
    summary: Subject selection (SS) is followed by common spatial patterns (CSP) and linear
      discriminant analysis.
    baseline: CSP
    recipe: [subject_selection, csp, lda]
  EA-SS-CSP:
    summary: Euclidean alignment (EA) and subject selection (SS) are followed by common spatial
      patterns (CSP) and linear discriminant analysis.
    baseline: CSP
    recipe: [align, subject_selection, csp, lda]
  REA-SS-CSP:
    summary: Hybrid Riemannian and Euclidean alignment (REA) and subject selection (SS) are followed
      by common spatial patterns (CSP) and linear discriminant analysis.
    baseline: CSP
    recipe: [hybrid_align, subject_selection, csp, lda]
  SCM:
    summary: Each spatial covariance matrix (SCM) is classified by the nearest Riemannian class mean
      of the pooled sources, without alignment.
    recipe: [mdm]
  RA-SCM:
    summary: Riemannian alignment (RA) on the rest windows is followed by a minimum distance to mean
      classifier of each spatial covariance matrix (SCM).
    baseline: SCM
    recipe: [{align: {mean: riemann, period: rest}}, mdm]
  REA-SCM:
    summary: Hybrid Riemannian and Euclidean alignment (REA) is followed by a minimum distance to
      mean classifier of each spatial covariance matrix (SCM).
    baseline: SCM
    recipe: [hybrid_align, mdm]
  SS-SCM:
    summary: Subject selection (SS) is followed by a minimum distance to mean classifier of each
      spatial covariance matrix (SCM).
    baseline: SCM
    recipe: [subject_selection, mdm]
  RA-SS-SCM:
    summary: Riemannian alignment (RA) on the rest windows and subject selection (SS) are followed
      by a minimum distance to mean classifier of each spatial covariance matrix (SCM).
    baseline: SCM
    recipe: [{align: {mean: riemann, period: rest}}, subject_selection, mdm]
  REA-SS-SCM:
    summary: Hybrid Riemannian and Euclidean alignment (REA) and subject selection (SS) are followed
      by a minimum distance to mean classifier of each spatial covariance matrix (SCM).
    baseline: SCM
    recipe: [hybrid_align, subject_selection, mdm]
