# The stages that recipes are made of, by group. Each is the function of its name in its `module`
# under mitransfer.stages. declarations.py explains the fields and the traits.

# channels/: keeping some of the electrodes.

listed_channels:
  module: channels.listed_channels
  summary: Keep the channels that are listed by name.
  online: true
  traits: [per_session]
  params:
    channels: {type: names, default: [Fz, FC3, FC1, FCz, FC2, FC4, C5, C3, C1, Cz, C2, C4, C6, CP3,
      CP1, CPz, CP2, CP4, P1, Pz, P2, PO1],
      description: "The names of the channels to keep, of which those that the recordings lack are
        skipped."}
motor_channels:
  module: channels.motor_channels
  summary: Keep the electrodes over and around the sensorimotor cortex, if there are enough of them.
  online: true
  traits: [per_session]
  params:
    fewest: {type: count, default: 16, least: 2,
      description: "All channels are kept if fewer than this number lie in that region."}
csp_channels:
  module: channels.csp_channels
  summary: Keep the channels with the most weight in the sources' common spatial pattern (CSP)
    filters.
  online: true
  params:
    n_channels: {type: count, default: 15, least: 2,
      description: "The number of channels to keep."}
    scoring_pairs: {type: count, default: 3,
      description: "The number of CSP filters from each end of the spectrum whose weights are
        summed."}

# align/: transforming each session's covariance matrices, so that the sessions resemble each other.

align:
  module: align.recentre
  summary: Recentre each session on its mean covariance matrix, which is Euclidean or Riemannian
    alignment.
  online: true
  traits: [transfer, adapts, by_subject, per_session, aligns]
  drawn_in: [embedding, covariance]
  params:
    mean: {type: choice, default: euclid, choices: [euclid, riemann, logeuclid],
      description: "The mean that serves as the reference matrix: Euclidean, Riemannian or
        log-Euclidean."}
    period: {type: choice, default: task, choices: [task, rest],
      description: "Whether the mean is taken over the task windows or the rest windows of the
        trials."}
hybrid_align:
  module: align.hybrid_align
  summary: Recentre each session on a weighted sum of its Riemannian and Euclidean means.
  kind: around
  search: settings
  online: true
  traits: [transfer, adapts, by_subject, aligns]
  drawn_in: [embedding, covariance]
  params:
    lambda: {type: fraction, default: null, optional: true,
      description: "The weight of the Riemannian mean, which is chosen from 0, 0.1, ..., 1 if it is
        null."}
align_bands:
  module: align.align_bands
  summary: Recentre each session on its mean covariance matrix in each band of a filter bank.
  takes: bands
  online: true
  # It is not drawn: the figures show the covariances of the whole band, which it leaves alone.
  traits: [transfer, adapts, by_subject, aligns]
  params:
    mean: {type: choice, default: euclid, choices: [euclid, riemann, logeuclid],
      description: "The mean that serves as the reference matrix: Euclidean, Riemannian or
        log-Euclidean."}
stretch:
  module: align.stretch
  summary: Rescale each recentred session to a mean squared Riemannian distance of one from the
    identity.
  online: true
  traits: [transfer, adapts, by_subject, needs_recentring]
  drawn_in: [embedding]
rotate:
  module: align.rotate
  summary: Rotate each recentred source session to bring its class means close to the calibration
    trials'.
  labels: needs
  online: true
  traits: [transfer, by_subject, needs_recentring]
  drawn_in: [embedding]
  params:
    iterations: {type: count, default: 100,
      description: "The largest number of descent steps that are spent on each rotation."}

# select/: choosing the subjects and trials to train on.

subject_selection:
  module: select.subject_selection
  summary: Select source subjects by sequential forward floating search.
  kind: around
  takes: any
  search: sources
  online: true
  traits: [transfer, by_subject, selects_subjects]
source_ranking:
  module: select.source_ranking
  summary: Keep the source subjects whose linear support vector machine (SVM) is most accurate on
    the calibration trials.
  kind: around
  takes: features
  search: sources
  online: true
  traits: [transfer, by_subject, pools]
  params:
    n_sources: {type: count, default: 5, optional: true,
      description: "The number of source subjects to keep, or null to keep all."}
trial_selection:
  module: select.trial_selection
  summary: Keep the source trials that are nearest to some target trial in Riemannian distance.
  traits: [transfer]
  params:
    k: {type: count, default: 20,
      description: "The number of nearest source trials that are kept for each target trial."}
add_calibration:
  module: select.add_calibration
  summary: Add the target's calibration trials to the training trials.
  takes: any
  labels: uses
  online: true
  traits: [adds_calibration]
calibration_only:
  module: select.calibration_only
  summary: Replace the training trials by the target's calibration trials.
  takes: any
  labels: needs
  online: true
  traits: [drops_sources]

# features/: making, selecting and scaling features.

csp:
  module: features.csp
  summary: Extract log-variance features with common spatial pattern (CSP) filters of the pooled
    sources.
  gives: features
  online: true
  traits: [pools]
  drawn_in: [topography]
  params:
    pairs: {type: count, default: 3,
      description: "The number of filters from each end of the spectrum."}
    relative: {type: flag, default: false,
      description: "Whether trials are scaled to unit trace, and each variance is divided by the sum
        over the filters."}
    unit_filters: {type: flag, default: false,
      description: "Whether each filter is scaled to length one."}
fisher_csp:
  module: features.fisher_csp
  summary: Extract log-variance features with those of the sources' common spatial pattern (CSP)
    filters that have the best Fisher ratio on the calibration trials.
  gives: features
  labels: needs
  online: true
  drawn_in: [topography]
  variant_of: csp
  params:
    candidates: {type: count, default: 5,
      description: "The number of filters from each end of the spectrum that are ranked."}
    pairs: {type: count, default: 2,
      description: "The number of filters from each end of the spectrum that are kept."}
adapted_csp:
  module: features.adapted_csp
  summary: Extract log-variance features with common spatial pattern (CSP) filters that avoid
    directions whose power differs between the sources and the target.
  kind: around
  gives: features
  search: settings
  traits: [by_subject]
  drawn_in: [topography]
  params:
    pairs: {type: count, default: 3,
      description: "The number of filters from each end of the spectrum."}
    penalty: {type: weight, default: null, optional: true,
      description: "The weight of the penalty on that difference, which is chosen from five values
        between 0.01 and 1 if it is null."}
local_temporal:
  module: features.local_temporal
  summary: Replace each covariance matrix by that of the differences between nearby samples,
    weighted by their phase locking.
  takes: signal
  online: true
  params:
    reach: {type: positive, default: 0.05,
      description: "The largest interval between two samples that count as nearby, in seconds."}
filter_bank:
  module: features.filter_bank
  summary: Split each trial into frequency bands, and estimate a covariance matrix in each band that
    holds signal.
  takes: signal
  gives: bands
  online: true
  params:
    low: {type: positive, default: 4,
      description: "The lower edge of the lowest band, in Hz."}
    high: {type: positive, default: 40,
      description: "The frequency that the highest band may reach, in Hz."}
    width: {type: positive, default: 4,
      description: "The width of each band, in Hz."}
band_csp:
  module: features.band_csp
  summary: Extract relative log-variance features with common spatial pattern (CSP) filters in each
    band of a filter bank.
  takes: bands
  gives: features
  online: true
  params:
    pairs: {type: count, default: 2,
      description: "The number of filters from each end of the spectrum, in each band."}
tangent:
  module: features.tangent
  summary: Map the covariance matrices to the tangent space, at the identity if they are aligned and
    otherwise at the sources' Riemannian mean.
  gives: features
  online: true
  traits: [per_session_once_aligned]
class_subspace:
  module: features.class_subspace
  summary: Map the covariance matrices to the tangent space, within the spatial directions in which
    the sources' classes differ most.
  gives: features
  online: true
  traits: [by_subject, tangent_first]
  params:
    dimensions: {type: count, default: 16,
      description: "The number of spatial directions to keep."}
psd:
  module: features.psd
  summary: Extract the log power spectral density (PSD) of some channels by Welch's method, every 2
    Hz.
  takes: signal
  gives: features
  online: true
  params:
    channels: {type: names, default: [C3, Cz, C4],
      description: "The names of the channels to use, of which those that the recordings lack are
        skipped."}
    low: {type: positive, default: 8,
      description: "The lowest frequency, in Hz."}
    high: {type: positive, default: 30,
      description: "The highest frequency, in Hz."}
add_bispectrum:
  module: features.add_bispectrum
  summary: Append three features of each channel's bispectrum.
  takes: features
  online: true
  traits: [reads_signal]
  params:
    low: {type: positive, default: 8,
      description: "The lowest frequency of a pair, in Hz."}
    high: {type: positive, default: 30,
      description: "The highest sum of the two frequencies of a pair, in Hz."}
add_entropy:
  module: features.add_entropy
  summary: Append each channel's spectral entropy and permutation entropy.
  takes: features
  online: true
  traits: [reads_signal]
informative_features:
  module: features.informative_features
  summary: Keep the features that have the most mutual information with the class.
  takes: features
  online: true
  params:
    k: {type: count, default: 4,
      description: "The number of features to keep."}
    paired: {type: flag, default: false,
      description: "Whether each feature's partner from the other end of the spectrum, as `band_csp`
        orders them, is kept too."}
tree_selection:
  module: features.tree_selection
  summary: Keep the features of at least mean importance in a forest of extremely randomised trees.
  takes: features
  online: true
  params:
    trees: {type: count, default: 50,
      description: "The number of trees in the forest."}
unit_length:
  module: features.unit_length
  summary: Scale each trial's feature vector to length one.
  takes: features
  online: true
  traits: [per_session, idempotent]
standardise:
  module: features.standardise
  summary: Standardise each feature to z-scores, in the pooled sources and in the target separately.
  takes: features
  traits: [transfer]

# adapt/: domain adaptation, which brings the sources' and the target's features together.

mean_alignment:
  module: adapt.mean_alignment
  summary: Shift the sources' features so that their mean is the target's.
  takes: features
  online: true
  traits: [transfer, adapts, aligns_feature_means]
  drawn_in: [embedding]
class_alignment:
  module: adapt.class_alignment
  summary: Give each source class the covariance and mean of the target trials that have its
    pseudo-label.
  kind: around
  takes: features
  traits: [transfer]
  drawn_in: [feature_alignment]
  params:
    means: {type: flag, default: true,
      description: "Whether the class means are aligned as well as the class covariances."}
coral:
  module: adapt.coral
  summary: Give the sources' features the target's covariance, which is correlation alignment
    (CORAL).
  takes: features
  traits: [transfer]
  drawn_in: [embedding]
  params:
    lambda: {type: positive, default: 1,
      description: "The multiple of the identity that is added to both covariance matrices."}
gfk:
  module: adapt.gfk
  summary: Map the features by the geodesic flow kernel (GFK) between the sources' and the target's
    principal subspaces.
  takes: features
  traits: [transfer]
  drawn_in: [embedding]
  params:
    d: {type: count, default: 20,
      description: "The dimension of each subspace, which is limited to half the number of
        features."}
tca:
  module: adapt.tca
  summary: Project the features onto a subspace in which the sources' and the target's means are
    close, which is transfer component analysis (TCA).
  takes: features
  traits: [transfer]
  drawn_in: [embedding]
  params:
    k: {type: count, default: 30,
      description: "The largest dimension of the subspace."}
    lambda: {type: positive, default: 1,
      description: "The weight of the penalty on the projection's norm."}
jda:
  module: adapt.jda
  summary: Project the features onto a subspace in which the overall means and the class means are
    close, which is joint distribution adaptation (JDA).
  kind: around
  takes: features
  traits: [transfer]
  drawn_in: [embedding]
  params:
    k: {type: count, default: 100,
      description: "The largest dimension of the subspace."}
    lambda: {type: positive, default: 0.1,
      description: "The weight of the penalty on the projection's norm."}
    rounds: {type: count, default: 10,
      description: "The largest number of rounds, each of which renews the target's pseudo-labels."}
wbda:
  module: adapt.wbda
  summary: Project the features as `jda` does, with weights on its terms and on the classes, which
    is weighted balanced distribution adaptation (WBDA).
  kind: around
  takes: features
  traits: [transfer]
  drawn_in: [embedding]
  params:
    k: {type: count, default: 30,
      description: "The largest dimension of the subspace."}
    lambda: {type: positive, default: 1,
      description: "The weight of the penalty on the projection's norm."}
    mu: {type: fraction, default: 0.5,
      description: "The weight of the gaps between class means, where the gap between the overall
        means has 1 - mu."}
    rounds: {type: count, default: 10,
      description: "The largest number of rounds, each of which renews the target's pseudo-labels."}
jgsa:
  module: adapt.jgsa
  summary: Project the sources and the target onto coupled subspaces that keep the classes apart,
    which is joint geometrical and statistical alignment (JGSA).
  kind: around
  takes: features
  traits: [transfer]
  drawn_in: [embedding]
  params:
    k: {type: count, default: 30,
      description: "The largest dimension of the subspaces."}
    alpha: {type: positive, default: 1,
      description: "The weight of the penalty on the difference between the two projections."}
    beta: {type: weight, default: 0.1,
      description: "The weight of the sources' scatter between and within classes."}
    mu: {type: positive, default: 1,
      description: "The weight of the target's variance."}
    rounds: {type: count, default: 10,
      description: "The largest number of rounds, each of which renews the target's pseudo-labels."}
mekt:
  module: adapt.mekt
  summary: Project the sources and the target onto coupled subspaces that also keep neighbouring
    target trials together, which is manifold embedded knowledge transfer (MEKT).
  kind: around
  takes: features
  traits: [transfer]
  drawn_in: [embedding]
  params:
    d: {type: count, default: 10,
      description: "The largest dimension of the subspaces."}
    alpha: {type: weight, default: 0.01,
      description: "The weight of the sources' scatter between and within classes."}
    beta: {type: weight, default: 0.1,
      description: "The weight of the graph penalty that keeps neighbouring target trials
        together."}
    rho: {type: weight, default: 20,
      description: "The weight of the penalty on the target's projection and on its difference from
        the sources'."}
    rounds: {type: count, default: 5,
      description: "The largest number of rounds, each of which renews the target's pseudo-labels."}
tjm:
  module: adapt.tjm
  summary: Embed the features in a kernel subspace with close means while reweighting the source
    trials, which is transfer joint matching (TJM).
  takes: features
  labels: uses
  traits: [transfer]
  drawn_in: [embedding]
  params:
    k: {type: count, default: 200,
      description: "The largest dimension of the subspace."}
    lambda: {type: positive, default: 0.01,
      description: "The weight of the penalty that reweights the source trials."}
    gamma: {type: positive, default: 1,
      description: "The coefficient of the squared distance in the radial basis function (RBF)
        kernel."}
    rounds: {type: count, default: 10,
      description: "The number of rounds of reweighting."}
    landmarks: {type: count, default: 1500, least: 10,
      description: "The largest number of trials that span the kernel space, beyond which evenly
        spaced ones stand for all."}
tjm_search:
  module: adapt.tjm_search
  summary: Run `source_ranking`, `majority_vote` and `tjm`, and choose their hyperparameters
    together by a grid search.
  kind: around
  takes: features
  labels: uses
  search: sources
  traits: [transfer, by_subject]
  drawn_in: [embedding]
  params:
    n_sources: {type: count, default: null, optional: true,
      description: "The number of source subjects that vote, which is chosen from 1 to 8 if it is
        null."}
    k: {type: count, default: null, optional: true,
      description: "The largest dimension of the subspace, which is chosen from 20, 50, 100, 200 and
        300 if it is null."}
    lambda: {type: positive, default: null, optional: true,
      description: "The weight of the penalty that reweights the source trials, which is chosen from
        0.01, 0.1 and 1 if it is null."}
    gamma: {type: positive, default: 1,
      description: "The coefficient of the squared distance in the radial basis function (RBF)
        kernel."}
    rounds: {type: count, default: 10,
      description: "The number of rounds of reweighting."}
    landmarks: {type: count, default: 1500, least: 10,
      description: "The largest number of trials that span the kernel space, beyond which evenly
        spaced ones stand for all."}
style_transfer:
  module: adapt.style_transfer
  summary: Move the target's features towards the sources' classes by an affine map, which is style
    transfer mapping (STM).
  kind: around
  takes: features
  labels: uses
  traits: [transfer]
  drawn_in: [embedding]
  params:
    destination: {type: choice, default: prototype, choices: [prototype, gaussian],
      description: "Whether a trial is mapped towards the nearest prototype of its class or towards
        a Gaussian model of that class."}
    prototypes: {type: count, default: 15,
      description: "The number of k-means prototypes in each source class."}
    beta: {type: positive, default: 0.2,
      description: "The weight of the penalty that keeps the map's matrix near the identity."}
    gamma: {type: positive, default: 2,
      description: "The weight of the penalty that keeps the map's offset near zero."}
    rounds: {type: count, default: 0, least: 0,
      description: "The number of rounds of self-training on pseudo-labels, or 0 to learn from the
        calibration trials alone."}

# classify/: the classifiers that end a recipe.

lda:
  module: classify.lda
  summary: Classify by linear discriminant analysis (LDA).
  kind: classifier
  takes: features
  online: true
  params:
    shrinkage: {type: flag, default: false,
      description: "Whether the covariance matrix of the features is shrunk by Ledoit and Wolf's
        method."}
svm:
  module: classify.svm
  summary: Classify with a linear support vector machine (SVM).
  kind: classifier
  takes: features
  online: true
  params:
    C: {type: positive, default: 1,
      description: "The cost of a margin violation, so that a larger value regularises less."}
tuned_svm:
  module: classify.tuned_svm
  summary: Classify with a support vector machine (SVM) with a radial basis function (RBF) kernel,
    tuned by cross-validation on its training trials.
  kind: classifier
  takes: features
  tuned: true
  online: true
  params:
    folds: {type: count, default: 5, least: 2,
      description: "The number of cross-validation folds, which is limited to the size of the
        smallest class."}
logistic:
  module: classify.logistic
  summary: Classify by logistic regression with an L2 penalty.
  kind: classifier
  takes: features
  online: true
  params:
    C: {type: positive, default: 1,
      description: "The inverse strength of the penalty, so that a larger value regularises less."}
ridge:
  module: classify.ridge
  summary: Classify by ridge regression on the class labels.
  kind: classifier
  takes: features
  online: true
  params:
    penalty: {type: positive, default: 0.01,
      description: "The strength of the penalty, relative to the total variance of the features."}
parzen_bayes:
  module: classify.parzen_bayes
  summary: Classify by naive Bayes, with a Parzen window estimate of each feature's density.
  kind: classifier
  takes: features
  online: true
mdm:
  module: classify.mdm
  summary: Classify by the minimum Riemannian distance to the mean (MDM) of each class.
  kind: classifier
  online: true
  traits: [pools]
mdwm:
  module: classify.mdwm
  summary: Classify by the minimum distance to weighted means (MDWM), which lie between the class
    means of the sources and of the calibration trials.
  kind: classifier
  labels: needs
  online: true
  params:
    target_weight: {type: fraction, default: 0.5,
      description: "How far each class mean is moved, from 0 for the sources' mean to 1 for that of
        the calibration trials."}
adaptation_regularisation:
  module: classify.adaptation_regularisation
  summary: Classify by least squares, with penalties on the discrepancy between the domains and on
    differences between neighbouring trials.
  kind: classifier
  takes: features
  params:
    sigma: {type: positive, default: 0.1,
      description: "The weight of the ridge penalty."}
    lambda: {type: weight, default: 10,
      description: "The weight of the discrepancy between the sources and the target, as `wbda`
        measures it."}
    gamma: {type: weight, default: 1,
      description: "The weight of the graph penalty that gives neighbouring trials similar
        outputs."}
    mu: {type: fraction, default: 0.5,
      description: "The weight of the gaps between class means, where the gap between the overall
        means has 1 - mu."}
    rounds: {type: count, default: 10,
      description: "The number of rounds, each of which renews the target's pseudo-labels."}
self_training:
  module: classify.self_training
  summary: Classify by ridge regression on features without slow drift, refitted on the target's
    soft pseudo-labels.
  kind: classifier
  takes: features
  labels: uses
  online: true
  traits: [adapts, by_subject, pools]
  params:
    drift: {type: positive, default: 10, optional: true,
      description: "The standard deviation, in trials, of the Gaussian running mean that is
        subtracted, or null to subtract none."}
    rounds: {type: count, default: 5, least: 0,
      description: "The number of times that the regression is refitted on pseudo-labels."}
    views: {type: flag, default: false,
      description: "Whether the first pseudo-labels average ridge regression, the distance to the
        class means and common spatial patterns (CSP), or come from ridge regression alone."}
    ridge: {type: positive, default: 0.01,
      description: "The weight of the ridge penalty."}
    share: {type: part, default: 0.5,
      description: "The weight of the target's trials in each refit, where the sources have the
        rest."}
    label_weight: {type: positive, default: 4,
      description: "The weight of a calibration trial, relative to a trial with a pseudo-label."}
    blocks: {type: fraction, default: 0.05,
      description: "Drift is left in if the share of slow variance in the outputs exceeds that in
        the features by more than this, as it does when the classes come in blocks."}
    window: {type: count, default: null, optional: true, least: 10,
      description: "The number of recent unlabelled trials that each trial is fitted with online, or
        null for 300."}

# ensemble/: running several models, and fusing their predictions.

majority_vote:
  module: ensemble.majority_vote
  summary: Run the later stages once for each source subject, and take a majority vote.
  kind: around
  takes: any
  online: true
  traits: [transfer, by_subject]
weighted_vote:
  module: ensemble.weighted_vote
  summary: Run the later stages once for each source subject, and weight each vote by that subject's
    accuracy on the calibration trials.
  kind: around
  takes: features
  search: sources
  online: true
  traits: [transfer, by_subject]
one_vs_rest:
  module: ensemble.one_vs_rest
  summary: Run the later stages once for each class against the rest, if there are more than two
    classes.
  kind: around
  takes: any
  online: true
sliding_windows:
  module: ensemble.sliding_windows
  summary: Run the later stages once for each of several time windows of the trials, and take a
    vote.
  kind: around
  takes: signal
  online: true
  traits: [cuts_trials]
  params:
    windows: {type: count, default: 9,
      description: "The number of windows, which are evenly spaced from the start of a trial to its
        end."}
    length: {type: positive, default: null, optional: true,
      description: "The length of a window in seconds, or null for two thirds of a trial."}
    vote: {type: choice, default: majority, choices: [majority, longest_run, mean],
      description: "Whether the winning class has the most windows, the longest run of consecutive
        windows or the highest mean score."}
segments:
  module: ensemble.segments
  summary: Train the later stages on several time windows of the trials together, and take a vote
    between a target trial's windows.
  kind: around
  takes: signal
  online: true
  traits: [cuts_trials]
  params:
    windows: {type: count, default: 5,
      description: "The number of windows, which are evenly spaced from the start of a trial to its
        end."}
    length: {type: positive, default: null, optional: true,
      description: "The length of a window in seconds, or null for two thirds of a trial."}
    vote: {type: choice, default: majority, choices: [majority, longest_run, mean],
      description: "Whether the winning class has the most windows, the longest run of consecutive
        windows or the highest mean score."}
adaptive_ensemble:
  module: ensemble.adaptive_ensemble
  summary: Classify by a vote of linear discriminant analysis (LDA) models, and add one that learns
    from pseudo-labels at each covariate shift in the target.
  kind: classifier
  takes: features
  online: true
  # Not `adapts`, which warns of few trials: with few, it is merely its first LDA.
  params:
    limit: {type: positive, default: 1.96,
      description: "The number of standard deviations from its forecast at which a trial's first
        principal component signals a shift."}
    alpha: {type: part, default: 0.05,
      description: "The significance level of Hotelling's test, which confirms a shift."}
    neighbours: {type: count, default: 10,
      description: "The number of nearest training trials that give a target trial its
        pseudo-label."}
    confidence: {type: fraction, default: 0.7,
      description: "The share of the neighbours' weight that a class needs to become a
        pseudo-label."}

# deep/: neural networks, which need the extra `deep`.

eegnet:
  module: deep.eegnet
  summary: Classify the signal with the convolutional network EEGNet, stopped early on held-out
    source trials and fine-tuned on the calibration trials.
  kind: classifier
  takes: signal
  labels: uses
  online: true
  traits: [network, by_subject]
  params:
    temporal_filters: {type: count, default: 8,
      description: "The number of temporal filters."}
    depth: {type: count, default: 2,
      description: "The number of spatial filters for each temporal filter."}
    kernel_seconds: {type: positive, default: 0.25,
      description: "The length of a temporal filter, in seconds."}
    dropout: {type: fraction, default: 0.25,
      description: "The probability that a unit is dropped during training."}
    resample: {type: positive, default: 128, optional: true,
      description: "The highest sampling rate that the network is given, in Hz, or null for no
        limit."}
    epochs: {type: count, default: 500,
      description: "The largest number of training epochs on the sources."}
    patience: {type: count, default: 50,
      description: "The number of epochs without a lower held-out error after which training
        stops."}
    batch_size: {type: count, default: 32,
      description: "The number of trials in a training batch."}
    learning_rate: {type: positive, default: 0.001,
      description: "The learning rate of the Adam optimiser."}
    tuning_epochs: {type: count, default: 20, least: 0,
      description: "The number of epochs of fine-tuning on the calibration trials, or 0 for none."}
    threads: {type: count, default: 1,
      description: "The number of processor threads that PyTorch uses."}
    device: {type: choice, default: cpu, choices: [cpu, cuda],
      description: "Whether the network is trained on the processor (`cpu`) or on a graphics card
        (`cuda`)."}
