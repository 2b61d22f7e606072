# Neural networks. The trait `network` says that a stage needs the extra `deep`, and that its
# `threads` and `device` are asked of the machine: see networks.py.

eegnet:
  module: deep.eegnet
  summary: EEGNet, stopped early on held-out sources and fine-tuned on the calibration trials
  traits: [network, by_subject]
  kind: classifier
  takes: signal
  labels: uses
  online: true
  params:
    temporal_filters: {type: count, default: 8}
    depth: {type: count, default: 2}
    kernel_seconds: {type: positive, default: 0.25}
    dropout: {type: fraction, default: 0.25}
    resample: {type: positive, default: 128, optional: true}
    epochs: {type: count, default: 500}
    patience: {type: count, default: 50}
    batch_size: {type: count, default: 32}
    learning_rate: {type: positive, default: 0.001}
    tuning_epochs: {type: count, default: 20, least: 0}
    threads: {type: count, default: 1}
    device: {type: choice, default: cpu, choices: [cpu, cuda]}
