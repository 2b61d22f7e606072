# The methods of Tables 3 and 4 of Li et al. 2022. docs/reference/papers/li2022.md says what was guessed.

methods:
  MSMV:
    <<: &rival {paper: li2022, baseline: CSP-relative, reconstruction: true}
    recipe: [segments, &relative {csp: {relative: true, unit_filters: true}}, svm]
  p-LTCSP:
    <<: *rival
    recipe: [local_temporal, *relative, lda]
  MFCSP:
    <<: *rival
    recipe: [*relative, add_bispectrum, add_entropy, tree_selection, tuned_svm]
  SWCSP:
    <<: *rival
    recipe: [{sliding_windows: {vote: longest_run}}, *relative, lda]
  CSCSP:
    <<: *rival
    recipe: [*relative, adaptive_ensemble]
  DACSP:
    <<: *rival
    recipe: [adapted_csp, lda]
