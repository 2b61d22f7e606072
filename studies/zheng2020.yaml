# Zheng et al. (2020): from simple to compound commands. See docs/reference/papers/zheng2020.md.
# The paper's recordings are private. Weibo2014 stands in, with the compound commands that it has.
title: Zheng et al. (2020), from simple to compound commands
results: results/zheng2020
datasets:
  weibo:
    moabb: Weibo2014
experiments:
  # Table 1: both commands are new. Without `source_classes`, shared body parts choose them:
  # here left_hand and right_hand (section 2.2.2).
  both-compound:
    <<: &common
      dataset: weibo
      # The paper refers to linked mastoids, which Weibo2014 lacks. With them: [M1, M2].
      reference: average
      interpolate: true
      ica: true
      baseline: [-0.5, 0]
      window: [0, 2]
      reject: 150
      transfer: tasks
      calibration: 10
      calibration_folds: 12
      repeats: 5
      methods: [Transfer-CSP, CSP-SVM, PSD-SVM]
    classes: [left_hand_right_foot, right_hand_left_foot]
  # The same trials from a source task that says nothing of left and right.
  dissimilar-source:
    <<: *common
    source_classes: [hands, feet]
    classes: [left_hand_right_foot, right_hand_left_foot]
  # Figure 7. The derived sources are the other hand and the feet, in which the commands differ.
  hands-or-right-and-foot: {<<: *common, classes: [hands, right_hand_left_foot]}
  hands-or-left-and-foot: {<<: *common, classes: [hands, left_hand_right_foot]}
  # The source task that section 2.2.2 prints for the first of these two.
  printed-source:
    <<: *common
    source_classes: [right_hand, feet]
    classes: [hands, right_hand_left_foot]
  # Table 2: left and right hand are the source for other pairs.
  feet-or-hands:
    <<: &from-hands
      <<: *common
      source_classes: [left_hand, right_hand]
    classes: [feet, hands]
  feet-or-right-and-foot: {<<: *from-hands, classes: [feet, right_hand_left_foot]}
  feet-or-left-and-foot: {<<: *from-hands, classes: [feet, left_hand_right_foot]}
  # A class on both sides gives half of its trials to each, which leaves enough for six folds.
  left-or-right:
    <<: &halved
      <<: *from-hands
      calibration_folds: 6
    classes: [left_hand, right_hand]
  left-or-hands: {<<: *halved, classes: [left_hand, hands]}
  left-or-right-and-foot: {<<: *halved, classes: [left_hand, right_hand_left_foot]}
  left-or-left-and-foot: {<<: *halved, classes: [left_hand, left_hand_right_foot]}
  right-or-hands: {<<: *halved, classes: [right_hand, hands]}
  right-or-right-and-foot: {<<: *halved, classes: [right_hand, right_hand_left_foot]}
  right-or-left-and-foot: {<<: *halved, classes: [right_hand, left_hand_right_foot]}
