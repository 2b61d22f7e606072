papers:
  li2022: >-
    Li, C., Chen, M. and Zhang, L. (2022). A domain adaptation-based method for classification of
    motor imagery EEG. Mathematics 10, 1588.

methods:
  CSP-relative:
    summary: Common spatial patterns (CSP) of covariance matrices with unit trace give relative log
      variances for linear discriminant analysis.
    recipe: [{csp: {relative: true, unit_filters: true}}, lda]
  CSP-MA:
    summary: Common spatial patterns (CSP) are followed by mean alignment (MA) of the sources'
      features with the target's.
    baseline: CSP-relative
    recipe: [{csp: {relative: true, unit_filters: true}}, mean_alignment, lda]
  CSP-MA-CA:
    summary: Common spatial patterns (CSP) and mean alignment (MA) are followed by covariance
      alignment (CA) of each class, an ablation that its paper finds to be at chance.
    baseline: CSP-relative
    recipe: [{csp: {relative: true, unit_filters: true}}, mean_alignment,
             {class_alignment: {means: false}}, lda]
  CSP-MA-CMA:
    summary: Common spatial patterns (CSP) and mean alignment (MA) are followed by covariance and
      mean alignment (CMA) of each class by the target's pseudo-labels.
    baseline: CSP-relative
    recipe: [{csp: {relative: true, unit_filters: true}}, mean_alignment, class_alignment, lda]

  # The comparison methods of Tables 3 and 4. docs/reference/papers/li2022.md says what is assumed.
  MSMV:
    summary: Multi-segment majority voting (MSMV) classifies overlapping time windows by common
      spatial patterns and a support vector machine, and takes their vote.
    baseline: CSP-relative
    reconstruction: true
    recipe: [segments, {csp: {relative: true, unit_filters: true}}, svm]
  p-LTCSP:
    summary: Local temporal common spatial patterns (LTCSP) are modulated by the phase locking
      value, for linear discriminant analysis.
    baseline: CSP-relative
    reconstruction: true
    recipe: [local_temporal, {csp: {relative: true, unit_filters: true}}, lda]
  MFCSP:
    summary: Bispectrum and entropy features are fused with those of common spatial patterns (CSP),
      and selected by trees for a support vector machine.
    baseline: CSP-relative
    reconstruction: true
    recipe: [{csp: {relative: true, unit_filters: true}}, add_bispectrum, add_entropy,
             tree_selection, tuned_svm]
  SWCSP:
    summary: Sliding window common spatial patterns (SWCSP) classify each window of a trial, and the
      longest run of equal predictions wins.
    baseline: CSP-relative
    reconstruction: true
    recipe: [{sliding_windows: {vote: longest_run}}, {csp: {relative: true, unit_filters: true}},
             lda]
  CSCSP:
    summary: Common spatial patterns (CSP) feed an ensemble that gains a classifier at each
      covariate shift (CS) in the target.
    baseline: CSP-relative
    reconstruction: true
    recipe: [{csp: {relative: true, unit_filters: true}}, adaptive_ensemble]
  DACSP:
    summary: Common spatial patterns (CSP) with domain adaptation (DA) avoid the directions in which
      the sources and the target differ.
    baseline: CSP-relative
    reconstruction: true
    recipe: [adapted_csp, lda]
