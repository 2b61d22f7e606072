papers:
  he2019: >-
    He, H. and Wu, D. (2019). Channel and trials selection for reducing covariate shift in EEG-based
    brain-computer interfaces.

methods:
  MDRM:
    summary: Minimum distance to Riemannian mean (MDRM) is trained on the pooled sources without
      alignment.
    same_as: SCM
  TS:
    summary: Trial selection (TS) keeps the source trials nearest to the target's, for a minimum
      distance to mean classifier.
    baseline: SCM
    recipe: [trial_selection, mdm]
  RA:
    summary: Riemannian alignment (RA) on the task windows is followed by a minimum distance to mean
      classifier.
    baseline: SCM
    recipe: [{align: {mean: riemann}}, mdm]
  RA-TS:
    summary: Riemannian alignment (RA) and trial selection (TS) are followed by a minimum distance
      to mean classifier.
    baseline: SCM
    recipe: [{align: {mean: riemann}}, trial_selection, mdm]
  CS1:
    summary: Channel selection from a list (CS1) is followed by a minimum distance to mean
      classifier.
    baseline: SCM
    recipe: [listed_channels, mdm]
  CS1-TS:
    summary: Channel selection from a list (CS1) and trial selection (TS) are followed by a minimum
      distance to mean classifier.
    baseline: CS1
    recipe: [listed_channels, trial_selection, mdm]
  CS1-RA:
    summary: Channel selection from a list (CS1) and Riemannian alignment (RA) are followed by a
      minimum distance to mean classifier.
    baseline: CS1
    recipe: [listed_channels, {align: {mean: riemann}}, mdm]
  CS1-RA-TS:
    summary: Channel selection from a list (CS1), Riemannian alignment (RA) and trial selection (TS)
      are followed by a minimum distance to mean classifier.
    baseline: CS1
    recipe: [listed_channels, {align: {mean: riemann}}, trial_selection, mdm]
  CS2:
    summary: Channel selection by the weights of common spatial patterns (CS2) is followed by a
      minimum distance to mean classifier.
    baseline: SCM
    recipe: [csp_channels, mdm]
  CS2-TS:
    summary: Channel selection by the weights of common spatial patterns (CS2) and trial selection
      (TS) are followed by a minimum distance to mean classifier.
    baseline: CS2
    recipe: [csp_channels, trial_selection, mdm]
  CS2-RA:
    summary: Channel selection by the weights of common spatial patterns (CS2) and Riemannian
      alignment (RA) are followed by a minimum distance to mean classifier.
    baseline: CS2
    recipe: [csp_channels, {align: {mean: riemann}}, mdm]
  CS2-RA-TS:
    summary: Channel selection by the weights of common spatial patterns (CS2), Riemannian alignment
      (RA) and trial selection (TS) are followed by a minimum distance to mean classifier.
    baseline: CS2
    recipe: [csp_channels, {align: {mean: riemann}}, trial_selection, mdm]
