# The classifiers that end a recipe. The keys are explained in stages.yaml.

svm:
  module: classify.svm
  summary: linear support vector machine
  kind: classifier
  takes: features
  online: true
  params:
    C: {type: positive, default: 1}
tuned_svm:
  module: classify.tuned_svm
  summary: RBF support vector machine, cross-validated on its training trials
  kind: classifier
  takes: features
  tuned: true
  online: true
  params:
    folds: {type: count, default: 5, least: 2}
adaptation_regularisation:
  module: classify.adaptation_regularisation
  summary: least squares with wbda's discrepancy and a neighbour-graph penalty
  kind: classifier
  takes: features
  params:
    sigma: {type: positive, default: 0.1}
    lambda: {type: weight, default: 10}
    gamma: {type: weight, default: 1}
    mu: {type: fraction, default: 0.5}
    rounds: {type: count, default: 10}
self_training:
  module: classify.self_training
  summary: ridge regression without drift (its width in trials), refitted on the target's guesses
  traits: [adapts, by_subject, pools]
  kind: classifier
  takes: features
  labels: uses
  online: true
  params:
    drift: {type: positive, default: 10, optional: true}
    rounds: {type: count, default: 5, least: 0}
    views: {type: flag, default: false}
    ridge: {type: positive, default: 0.01}
    share: {type: part, default: 0.5}
    label_weight: {type: positive, default: 4}
    blocks: {type: fraction, default: 0.05}
    window: {type: count, default: null, optional: true, least: 10}
ridge:
  module: classify.ridge
  summary: ridge regression, its penalty relative to the features' total variance
  kind: classifier
  takes: features
  online: true
  params:
    penalty: {type: positive, default: 0.01}
lda:
  module: classify.lda
  summary: linear discriminant analysis
  kind: classifier
  takes: features
  online: true
  params:
    shrinkage: {type: flag, default: false}
mdm:
  module: classify.mdm
  summary: minimum distance to the Riemannian class means
  traits: [pools]
  kind: classifier
  online: true
