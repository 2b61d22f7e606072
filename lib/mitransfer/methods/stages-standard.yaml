# The stages of the field's standard methods. The keys are explained in stages.yaml.

stretch:
  module: align.stretch
  summary: give each recentred session a mean squared distance of one from the identity
  traits: [transfer, adapts, by_subject, needs_recentring]
  online: true
rotate:
  module: align.rotate
  summary: rotate each recentred source until its class means meet the calibration trials'
  traits: [transfer, by_subject, needs_recentring]
  labels: needs
  online: true
  params:
    iterations: {type: count, default: 100}
mdwm:
  module: classify.mdwm
  summary: as mdm, with each class mean moved from the sources' towards the calibration trials'
  kind: classifier
  labels: needs
  online: true
  params:
    target_weight: {type: fraction, default: 0.5}
logistic:
  module: classify.logistic
  summary: logistic regression with an L2 penalty
  kind: classifier
  takes: features
  online: true
  params:
    C: {type: positive, default: 1}

filter_bank:
  module: features.filter_bank
  summary: a covariance for each band (Hz) that the sampling rate and the experiment's band leave
  takes: signal
  gives: bands
  online: true
  params:
    low: {type: positive, default: 4}
    high: {type: positive, default: 40}
    width: {type: positive, default: 4}
align_bands:
  module: align.align_bands
  summary: as align, in each band on its own
  traits: [transfer, adapts, by_subject]
  takes: bands
  online: true
  params:
    mean: {type: choice, default: euclid, choices: [euclid, riemann, logeuclid]}
band_csp:
  module: features.band_csp
  summary: relative log variances behind each band's CSP filters, in pairs
  takes: bands
  gives: features
  online: true
  params:
    pairs: {type: count, default: 2}
informative_features:
  module: features.informative_features
  summary: keep the k features with most information on the class; paired adds their CSP partners
  takes: features
  online: true
  params:
    k: {type: count, default: 4}
    paired: {type: flag, default: false}
one_vs_rest:
  module: ensemble.one_vs_rest
  summary: with more than two classes, run the later stages for each class against the rest
  kind: around
  takes: any
  online: true
parzen_bayes:
  module: classify.parzen_bayes
  summary: naive Bayes with a Parzen window estimate of each feature's density
  kind: classifier
  takes: features
  online: true
