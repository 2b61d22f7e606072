# The stages that recipes are made of. Each is the function of its name in the module of its name.
#
# kind    transform (task -> task, the default), around (calls the stages after it), classifier
# takes   covariances (the default), features, signal, bands or any;  gives: features or bands
# labels  uses or needs calibration labels for training
# search  settings (chosen on calibration trials, else on the sources) or sources (needs labels)
# tuned   cross-validates its settings on its training trials
# online  whether a target trial's result can be made independent of later trials
# traits  transfer: does nothing but fit the sources to the target, or choose and weigh them
#         adapts: looks at the target's other trials, as every stage that is not online does
#         by_subject: it matters which source trials are whose
#         needs_recentring: an alignment must come before it
#         reads_signal: takes features, and needs the signal as well
#         cuts_trials: its `length`, in seconds, must fit in a trial
#         per_session, tangent_first, pools: what can be done ahead of the targets; see division.py
#
# Files named stages-*.yaml declare more.

listed_channels:
  module: channels.listed_channels
  summary: keep the listed channels
  traits: [per_session]
  online: true
  params:
    channels:
      type: names
      default: [Fz, FC3, FC1, FCz, FC2, FC4, C5, C3, C1, Cz, C2, C4, C6, CP3, CP1, CPz, CP2, CP4,
                P1, Pz, P2, PO1]
motor_channels:
  module: channels.motor_channels
  summary: keep the electrodes around the sensorimotor cortex, if there are at least fewest
  traits: [per_session]
  online: true
  params:
    fewest: {type: count, default: 16, least: 2}
csp_channels:
  module: channels.csp_channels
  summary: keep the channels with most weight in the sources' CSP filters
  online: true
  params:
    n_channels: {type: count, default: 15, least: 2}
    scoring_pairs: {type: count, default: 3}
align:
  module: align.recentre
  summary: recentre each session on the mean of its task or rest covariances
  traits: [transfer, adapts, by_subject, per_session]
  online: true
  params:
    mean: {type: choice, default: euclid, choices: [euclid, riemann, logeuclid]}
    period: {type: choice, default: task, choices: [task, rest]}
hybrid_align:
  module: align.hybrid_align
  summary: recentre on lambda x Riemannian + (1 - lambda) x Euclidean mean; null searches lambda
  traits: [transfer, adapts, by_subject]
  kind: around
  search: settings
  online: true
  params:
    lambda: {type: fraction, default: null, optional: true}
subject_selection:
  module: select.subject_selection
  summary: choose source subjects by forward floating search
  traits: [transfer, by_subject]
  kind: around
  takes: any
  search: sources
  online: true
trial_selection:
  module: select.trial_selection
  summary: keep the k nearest source trials of each target trial
  traits: [transfer]
  params:
    k: {type: count, default: 20}
csp:
  module: features.csp
  summary: log variances behind CSP filters of the pooled sources
  traits: [pools]
  gives: features
  online: true
  params:
    pairs: {type: count, default: 3}
    relative: {type: flag, default: false}
    unit_filters: {type: flag, default: false}
fisher_csp:
  module: features.fisher_csp
  summary: the sources' CSP filters with the best Fisher ratio on the calibration trials
  gives: features
  labels: needs
  online: true
  params:
    candidates: {type: count, default: 5}
    pairs: {type: count, default: 2}
psd:
  module: features.psd
  summary: log Welch spectra of some channels, every 2 Hz
  takes: signal
  gives: features
  online: true
  params:
    channels: {type: names, default: [C3, Cz, C4]}
    low: {type: positive, default: 8}
    high: {type: positive, default: 30}
tangent:
  module: features.tangent
  summary: tangent vectors, at the identity if aligned and else at the sources' mean
  gives: features
  online: true
class_subspace:
  module: features.class_subspace
  summary: as tangent, within the spatial directions in which the sources' classes differ most
  traits: [by_subject, tangent_first]
  gives: features
  online: true
  params:
    dimensions: {type: count, default: 16}

unit_length:
  module: features.unit_length
  summary: scale each trial's features to length one
  traits: [per_session]
  takes: features
  online: true
standardise:
  module: features.standardise
  summary: z-score each feature, in the sources and in the target
  traits: [transfer]
  takes: features
mean_alignment:
  module: adapt.mean_alignment
  summary: move the sources' mean onto the target's
  traits: [transfer, adapts]
  takes: features
  online: true
class_alignment:
  module: adapt.class_alignment
  summary: give each source class the covariance and mean of its guessed target class
  traits: [transfer]
  kind: around
  takes: features
  params:
    means: {type: flag, default: true}
coral:
  module: adapt.coral
  summary: give the sources the target's covariance
  traits: [transfer]
  takes: features
  params:
    lambda: {type: positive, default: 1}
gfk:
  module: adapt.gfk
  summary: geodesic flow between the two domains' principal subspaces
  traits: [transfer]
  takes: features
  params:
    d: {type: count, default: 20}
tca:
  module: adapt.tca
  summary: a subspace in which source and target means are close
  traits: [transfer]
  takes: features
  params:
    k: {type: count, default: 30}
    lambda: {type: positive, default: 1}
jda:
  module: adapt.jda
  summary: as tca, also for each guessed class
  traits: [transfer]
  kind: around
  takes: features
  params:
    k: {type: count, default: 100}
    lambda: {type: positive, default: 0.1}
    rounds: {type: count, default: 10}
wbda:
  module: adapt.wbda
  summary: as jda, with the class terms weighted by mu and by class priors
  traits: [transfer]
  kind: around
  takes: features
  params:
    k: {type: count, default: 30}
    lambda: {type: positive, default: 1}
    mu: {type: fraction, default: 0.5}
    rounds: {type: count, default: 10}
jgsa:
  module: adapt.jgsa
  summary: coupled source and target subspaces that keep classes apart
  traits: [transfer]
  kind: around
  takes: features
  params:
    k: {type: count, default: 30}
    alpha: {type: positive, default: 1}
    beta: {type: weight, default: 0.1}
    mu: {type: positive, default: 1}
    rounds: {type: count, default: 10}
mekt:
  module: adapt.mekt
  summary: coupled subspaces that also keep the target's neighbours together
  traits: [transfer]
  kind: around
  takes: features
  params:
    d: {type: count, default: 10}
    alpha: {type: weight, default: 0.01}
    beta: {type: weight, default: 0.1}
    rho: {type: weight, default: 20}
    rounds: {type: count, default: 5}
tjm:
  module: adapt.tjm
  summary: a kernel subspace with close means, reweighting source trials
  traits: [transfer]
  takes: features
  labels: uses
  params:
    k: {type: count, default: 200}
    lambda: {type: positive, default: 0.01}
    gamma: {type: positive, default: 1}
    rounds: {type: count, default: 10}
    landmarks: {type: count, default: 1500, least: 10}
tjm_search:
  module: adapt.tjm_search
  summary: source_ranking, a vote and tjm, choosing together whichever settings are null
  traits: [transfer, by_subject]
  kind: around
  takes: features
  labels: uses
  search: sources
  params:
    n_sources: {type: count, default: null, optional: true}
    k: {type: count, default: null, optional: true}
    lambda: {type: positive, default: null, optional: true}
    gamma: {type: positive, default: 1}
    rounds: {type: count, default: 10}
    landmarks: {type: count, default: 1500, least: 10}
style_transfer:
  module: adapt.style_transfer
  summary: an affine map of the target onto the sources' classes; rounds adds self-training
  traits: [transfer]
  kind: around
  takes: features
  labels: uses
  params:
    destination: {type: choice, default: prototype, choices: [prototype, gaussian]}
    prototypes: {type: count, default: 15}
    beta: {type: positive, default: 0.2}
    gamma: {type: positive, default: 2}
    rounds: {type: count, default: 0, least: 0}

source_ranking:
  module: select.source_ranking
  summary: keep the source subjects whose SVM does best on the calibration trials; null keeps all
  traits: [transfer, by_subject, pools]
  kind: around
  takes: features
  search: sources
  online: true
  params:
    n_sources: {type: count, default: 5, optional: true}
majority_vote:
  module: ensemble.majority_vote
  summary: run the later stages per source subject, and vote
  traits: [transfer, by_subject]
  kind: around
  takes: any
  online: true
weighted_vote:
  module: ensemble.weighted_vote
  summary: as majority_vote, weighted by accuracy on the calibration trials
  traits: [transfer, by_subject]
  kind: around
  takes: features
  search: sources
  online: true
add_calibration:
  module: select.add_calibration
  summary: add the calibration trials to the training trials
  takes: any
  labels: uses
  online: true
calibration_only:
  module: select.calibration_only
  summary: replace the training trials by the calibration trials
  takes: any
  labels: needs
  online: true
