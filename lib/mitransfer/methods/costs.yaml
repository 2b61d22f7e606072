# What each stage costs. An entry multiplies the quantities of `terms` in costs.py, and adds them up.
#
#   call         seconds for each call
#   once         seconds for each call whose sources are new, since the result is memoised
#   bytes        memory at its peak
#   kept         memory that stays memoised, up to the worker's budget
#   total        seconds for a cohort's sufficient statistics, besides `once`
#   total_bytes  memory for those
#
# `work` names one of the ways in costs.py in which a stage changes the sizes or the number of calls.
#
# The times were fitted to each stage's processor time on simulated data of 15 to 118 channels, on
# one core of an AMD EPYC. After a change to a stage, run `make benchmark ARGS="--only costs"`.

# Every job reads its trials first.
loading:
  once: {matrices: 2.0e-8, samples: 5.0e-9}
  bytes: {matrices: 13, samples: 6}

# Nothing is known of a user's code, so these are generous guesses.
users_stage:
  call: {one: 5.0e-2, matrices: 1.0e-6, samples: 2.0e-7}
  bytes: {one: 1.0e+8, matrices: 60, samples: 24}
users_network:
  call: {one: 5, matrices: 1.0e-4, training: 4.0e-8}
  bytes: {one: 1.5e+9, matrices: 60, samples: 24}

listed_channels:
  work: named_channels
  once: {matrices: 1.0e-7}
  bytes: {matrices: 20, samples: 4}
motor_channels:
  work: half_the_channels
  once: {matrices: 1.0e-7}
  bytes: {matrices: 20, samples: 4}
csp_channels:
  work: counted_channels
  once: {matrices: 1.0e-7}
  bytes: {matrices: 20, samples: 4}
align:
  once: {matrices: 2.9e-8, samples: 1.1e-8}
  bytes: {matrices: 17, samples: 10}
hybrid_align:
  work: search_of_alignments
  once: {matrices: 1.2e-8}
  bytes: {matrices: 20}
  kept: {matrices: 180}
align_bands:
  once: {matrices: 2.0e-7}
  bytes: {matrices: 80}
stretch:
  once: {matrices: 1.7e-7}
  bytes: {matrices: 16}
rotate:
  call: {subjects: 7.4e-3, subject_matrices: 4.5e-5}
  once: {matrices: 7.2e-8}
  bytes: {matrices: 16}
subject_selection:
  work: search_of_subsets
  call: {one: 1.5e-4}
source_ranking:
  work: best_sources
  call: {one: 1.3e-3}
  once: {features: 5.5e-8}
  bytes: {features: 4}
trial_selection:
  work: nearest_trials
  call: {distances: 1.0e-11}
  bytes: {matrices: 40}
add_calibration:
  work: with_calibration
calibration_only:
  work: without_sources
csp:
  call: {one: 1.6e-4, matrices: 2.6e-9}
fisher_csp:
  call: {one: 1.2e-3, matrices: 1.3e-9}
adapted_csp:
  work: search_of_penalties
  call: {one: 1.2e-3, matrices: 3.3e-9}
local_temporal:
  once: {samples: 1.1e-7}
  bytes: {samples: 6, matrices: 16}
filter_bank:
  once: {samples: 4.9e-7}
  bytes: {samples: 5, matrices: 90}
band_csp:
  call: {trials: 1.1e-5, matrices: 1.9e-8}
tangent:
  work: tangent_vectors
  call: {unaligned_matrices: 6.8e-8}
  once: {matrices: 9.5e-8}
  bytes: {features: 16, unaligned_matrices: 45}
class_subspace:
  work: small_tangent_vectors
  once: {matrices: 2.0e-8}
  bytes: {features: 8}
psd:
  work: named_channels
  once: {samples: 5.0e-8}
add_bispectrum:
  work: more_features
  once: {samples: 2.4e-8}
  bytes: {samples: 2}
add_entropy:
  work: more_features
  once: {samples: 4.5e-8}
  bytes: {samples: 2}
informative_features:
  call: {features: 3.7e-6, one: 2.5e-2}
tree_selection:
  call: {one: 4.8e-2, trials: 1.0e-4}
unit_length:
  call: {features: 1.1e-9}
  bytes: {features: 8}
standardise:
  call: {features: 9.9e-9}
  bytes: {features: 16}
mean_alignment:
  call: {one: 3.9e-4}
  bytes: {features: 16}
class_alignment:
  work: twice
  call: {products: 2.0e-10, one: 7.2e-4}
  bytes: {features: 32, feature_square: 40}
coral:
  call: {products: 4.3e-10}
  bytes: {features: 60}
gfk:
  call: {products: 3.8e-10}
  bytes: {features: 55}
tca:
  call: {products: 2.1e-10}
  bytes: {features: 24, square: 24}
jda:
  work: each_round
  call: {products: 8.2e-10}
  bytes: {features: 24, square: 24}
wbda:
  work: each_round
  call: {products: 5.9e-10}
  bytes: {features: 24, square: 24}
jgsa:
  work: each_round
  call: {products: 2.4e-10}
  bytes: {features: 24, square: 80}
mekt:
  work: each_round
  call: {products: 2.7e-10}
  bytes: {features: 24, square: 80}
tjm:
  call: {kernel_rounds: 3.4e-9}
  bytes: {kernel: 70, features: 8}
  kept: {embeddings: 9}
tjm_search:
  work: search_for_each_source
  call: {kernel_rounds: 2.6e-9}
  bytes: {kernel: 200, features: 8}
  kept: {embeddings: 7}
style_transfer:
  work: each_round_and_first
  call: {features: 6.1e-8}
  bytes: {features: 100}
lda:
  call: {products: 1.0e-10, one: 1.4e-3, feature_cube: 2.6e-10}
  bytes: {features: 24, feature_square: 30}
svm:
  call: {one: 2.0e-3, pairs: 1.3e-10}
  bytes: {features: 20}
tuned_svm:
  call: {one: 3.8e-2, pairs: 3.1e-9}
  bytes: {features: 32}
logistic:
  call: {one: 2.1e-3, features: 1.7e-8}
  bytes: {features: 16}
ridge:
  call: {products: 5.0e-11, one: 2.7e-3}
  bytes: {features: 24, square: 16}
parzen_bayes:
  call: {pairs: 3.0e-10, one: 4.3e-3}
mdm:
  call: {target_matrices: 4.0e-8}
  once: {matrices: 2.5e-7}
  bytes: {matrices: 26}
  total: {hessians: 1.5e-10}
  total_bytes: {hessian: 4}
mdwm:
  call: {target_matrices: 4.0e-7}
  once: {matrices: 5.2e-7}
  bytes: {matrices: 26}
adaptation_regularisation:
  call: {one: 6.1e-3, products: 1.3e-10}
  bytes: {features: 32, square: 40}
self_training:
  call: {one: 1.7e-3, refits: 2.6e-8}
  once: {feature_cube: 2.0e-10, features: 6.4e-8}
  bytes: {features: 24, feature_square: 40}
majority_vote:
  work: each_source
weighted_vote:
  work: each_source
one_vs_rest:
  work: each_class
sliding_windows:
  work: each_window
  once: {samples: 4.6e-9, matrices: 1.2e-7}
  bytes: {samples: 5, matrices: 80}
segments:
  work: each_segment
  once: {samples: 1.1e-8}
  bytes: {matrices: 12, samples: 1}
adaptive_ensemble:
  call: {trials: 5.2e-5}
eegnet:
  call: {tuning: 8.0e-9, one: 1.0e-1}
  once: {one: 1.5, samples: 2.0e-8, training: 3.3e-9}
  bytes: {one: 6.0e+8, samples: 12}
