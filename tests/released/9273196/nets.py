"""A user's own network."""

import torch
from skorch import NeuralNetClassifier


class LogPower(torch.nn.Module):
    def __init__(self, n_chans, n_outputs, filters=4):
        super().__init__()
        self.spatial = torch.nn.Conv1d(n_chans, filters, 1, bias=False)
        self.dense = torch.nn.Linear(filters, n_outputs)

    def forward(self, trials):
        return self.dense(self.spatial(trials).var(dim=2).log())


net = NeuralNetClassifier(LogPower, criterion=torch.nn.CrossEntropyLoss, max_epochs=3)
