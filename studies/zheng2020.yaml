# Zheng et al. (2020): from simple to compound commands. See docs/reference/papers/zheng2020.md.
# The paper's recordings are private. This study uses the compound commands of Weibo2014 instead.
title: Zheng et al. (2020), from simple to compound commands
results: results/zheng2020
datasets:
  weibo:
    moabb: Weibo2014
experiments:
  # The paper's Table 1, in which both commands are compound. Without `source_classes`, the source
  # classes are chosen by shared body parts (section 2.2.2), which gives left_hand and right_hand.
  both-compound:
    <<: &common
      dataset: weibo
      # The paper uses a linked-mastoid reference, [M1, M2], but Weibo2014 lacks those channels.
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
  # The same target task, with a source task that carries no information about left and right.
  dissimilar-source:
    <<: *common
    source_classes: [hands, feet]
    classes: [left_hand_right_foot, right_hand_left_foot]
  # The paper's Figure 7. The chosen source classes are the other hand and the feet, because these
  # are the body parts in which the two commands differ.
  hands-or-right-and-foot: {<<: *common, classes: [hands, right_hand_left_foot]}
  hands-or-left-and-foot: {<<: *common, classes: [hands, left_hand_right_foot]}
  # The source task that section 2.2.2 of the paper gives for hands-or-right-and-foot.
  printed-source:
    <<: *common
    source_classes: [right_hand, feet]
    classes: [hands, right_hand_left_foot]
  # The paper's Table 2, in which left and right hand are the source task for other pairs of classes.
  feet-or-hands:
    <<: &from-hands
      <<: *common
      source_classes: [left_hand, right_hand]
    classes: [feet, hands]
  feet-or-right-and-foot: {<<: *from-hands, classes: [feet, right_hand_left_foot]}
  feet-or-left-and-foot: {<<: *from-hands, classes: [feet, left_hand_right_foot]}
  # A class that is in both the source and the target task gives half of its trials to each, which
  # leaves enough for six folds.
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
