papers:
  wei2023: >-
    Wei, F., Xu, X., Jia, T., Zhang, D. and Wu, X. (2023). A multi-source transfer joint matching
    method for inter-subject motor imagery decoding. IEEE Transactions on Neural Systems and
    Rehabilitation Engineering 31.

methods:
  MSTJM:
    summary: Multi-source transfer joint matching (MSTJM) adapts each of the best source subjects to
      the target, and takes a majority vote of their support vector machines.
    baseline: Calibration-SVM
    recipe: [align, tangent, unit_length, source_ranking, majority_vote, tjm, unit_length,
             add_calibration, svm]
  wMSTJM:
    summary: Weighted multi-source transfer joint matching (wMSTJM) weights each source subject's
      vote by its accuracy on the calibration trials.
    baseline: Calibration-SVM
    recipe: [align, tangent, unit_length, source_ranking, weighted_vote, tjm, unit_length,
             add_calibration, svm]
  MSTJM-search:
    summary: Multi-source transfer joint matching (MSTJM) is run with its penalty, dimension and
      number of sources chosen together for each target.
    baseline: Calibration-SVM
    recipe: [align, tangent, unit_length, tjm_search, unit_length, add_calibration, svm]
  MSTJM-C1:
    summary: Ablation C1 of multi-source transfer joint matching (MSTJM) trains one support vector
      machine on the pooled sources and calibration trials, without joint matching.
    baseline: Calibration-SVM
    recipe: [align, tangent, unit_length, add_calibration, svm]
  MSTJM-C2:
    summary: Ablation C2 of multi-source transfer joint matching (MSTJM) keeps the majority vote
      between source subjects, without joint matching.
    baseline: Calibration-SVM
    recipe: [align, tangent, unit_length, source_ranking, majority_vote, add_calibration, svm]
  MSTJM-C3:
    summary: Ablation C3 of multi-source transfer joint matching (MSTJM) takes a weighted vote
      between source subjects, without joint matching.
    baseline: Calibration-SVM
    recipe: [align, tangent, unit_length, source_ranking, weighted_vote, add_calibration, svm]
  MSTJM-C4:
    summary: Ablation C4 of multi-source transfer joint matching (MSTJM) applies joint matching to
      the pooled sources, without a vote.
    baseline: Calibration-SVM
    recipe: [align, tangent, unit_length, tjm, unit_length, add_calibration, svm]
  Calibration-SVM:
    summary: A linear support vector machine (SVM) on aligned tangent vectors is trained on the
      target's calibration trials alone.
    recipe: [align, tangent, unit_length, calibration_only, svm]
  Pooled-SVM:
    summary: A linear support vector machine (SVM) on aligned tangent vectors is trained on the
      pooled sources and the calibration trials.
    same_as: MSTJM-C1
  CSP-LDA:
    summary: Common spatial patterns (CSP) and linear discriminant analysis (LDA) are trained on the
      pooled sources without alignment.
    same_as: CSP
  EA-CSP-LDA:
    summary: Euclidean alignment (EA) is followed by common spatial patterns (CSP) and linear
      discriminant analysis (LDA).
    same_as: EA-CSP
  CA-CSP-LDA:
    summary: Centroid alignment (CA) on the Euclidean mean is followed by common spatial patterns
      (CSP) and linear discriminant analysis (LDA).
    same_as: EA-CSP
  RGA-MDRM:
    summary: Riemannian geometry alignment (RGA) is followed by minimum distance to Riemannian mean
      (MDRM).
    same_as: RA
  EARK-WBDA:
    summary: Euclidean alignment by rest-state knowledge (EARK) is followed by weighted balanced
      distribution adaptation (WBDA) of tangent vectors.
    baseline: CSP
    recipe: [{align: {period: rest}}, tangent, unit_length, wbda, {lda: {shrinkage: true}}]
  EARK-TCA:
    summary: Euclidean alignment by rest-state knowledge (EARK) is followed by transfer component
      analysis (TCA) of tangent vectors.
    baseline: CSP
    recipe: [{align: {period: rest}}, tangent, unit_length, tca, {lda: {shrinkage: true}}]
  CA-CORAL:
    summary: Centroid alignment (CA) is followed by correlation alignment (CORAL) of tangent
      vectors.
    baseline: CSP
    recipe: [align, tangent, coral, {lda: {shrinkage: true}}]
  CA-JGSA:
    summary: Centroid alignment (CA) is followed by joint geometrical and statistical alignment
      (JGSA) of tangent vectors.
    baseline: CSP
    recipe: [align, tangent, standardise, unit_length, jgsa, {lda: {shrinkage: true}}]
  CA-GFK:
    summary: Centroid alignment (CA) is followed by the geodesic flow kernel (GFK) on tangent
      vectors.
    baseline: CSP
    recipe: [align, tangent, gfk, {lda: {shrinkage: true}}]
  CA-JDA:
    summary: Centroid alignment (CA) is followed by joint distribution adaptation (JDA) of tangent
      vectors.
    baseline: CSP
    recipe: [align, tangent, unit_length, jda, {lda: {shrinkage: true}}]
  MFAR:
    summary: Multi-source fusion adaptation regularisation (MFAR) aligns on the rest windows, and
      takes a vote of one regularised least-squares classifier for each source subject.
    baseline: CSP
    reconstruction: true
    # One source has fewer trials than features, so gamma must be well below sigma; see the stage.
    recipe: [{align: {period: rest}}, tangent, unit_length, majority_vote, add_calibration,
             {adaptation_regularisation: {gamma: 0.01}}]
  METL:
    summary: Manifold embedded transfer learning (METL) applies Riemannian alignment, the geodesic
      flow kernel and a regularised least-squares classifier.
    baseline: CSP
    reconstruction: true
    recipe: [{align: {mean: riemann}}, tangent, gfk, unit_length, adaptation_regularisation]
  S-STM-proto:
    summary: Supervised style transfer mapping (S-STM) maps the target towards each source subject's
      nearest class prototypes, before a weighted vote.
    baseline: Calibration-SVM
    recipe: [align, tangent, unit_length, source_ranking, weighted_vote, style_transfer, svm]
  S-STM-Gauss:
    summary: Supervised style transfer mapping (S-STM) maps the target towards each source subject's
      Gaussian class models, before a weighted vote.
    baseline: Calibration-SVM
    recipe: [align, tangent, unit_length, source_ranking, weighted_vote,
             {style_transfer: {destination: gaussian}}, svm]
  Semi-STM-proto:
    summary: Semi-supervised style transfer mapping (Semi-STM) maps the target towards the nearest
      class prototypes, with five rounds of self-training on pseudo-labels.
    baseline: Calibration-SVM
    recipe: [align, tangent, unit_length, source_ranking, weighted_vote,
             {style_transfer: {rounds: 5}}, svm]
  Semi-STM-Gauss:
    summary: Semi-supervised style transfer mapping (Semi-STM) maps the target towards Gaussian
      class models, with five rounds of self-training on pseudo-labels.
    baseline: Calibration-SVM
    recipe: [align, tangent, unit_length, source_ranking, weighted_vote,
             {style_transfer: {destination: gaussian, rounds: 5}}, svm]
  MEKT-E:
    summary: Manifold embedded knowledge transfer (MEKT) follows alignment on the Euclidean (E)
      mean.
    baseline: CSP
    recipe: [align, tangent, mekt, {lda: {shrinkage: true}}]
  MEKT-L:
    summary: Manifold embedded knowledge transfer (MEKT) follows alignment on the log-Euclidean (L)
      mean.
    baseline: CSP
    recipe: [{align: {mean: logeuclid}}, tangent, mekt, {lda: {shrinkage: true}}]
  MEKT-R:
    summary: Manifold embedded knowledge transfer (MEKT) follows alignment on the Riemannian (R)
      mean.
    baseline: CSP
    recipe: [{align: {mean: riemann}}, tangent, mekt, {lda: {shrinkage: true}}]
