"""The layers of EEGNet (Lawhern et al. 2018)."""

import torch
from torch import Tensor, nn
from torch.nn import functional

FIRST_POOL, SECOND_POOL = 4, 8
_SEPARABLE_KERNEL = 16
_SPATIAL_NORM, _DENSE_NORM = 1.0, 0.25


class EEGNet(nn.Module):
    """Trials (trials, channels, samples) to logits (trials, classes).

    The paper filters every channel in time, normalises, and then mixes the channels. Both filters
    are linear, so w' (h * X) = h * (w' X), and mixing first leaves far fewer signals to filter.
    The normalisation between the two is left out: it scales and shifts each map, which the one
    after them undoes. benchmarks/measure_networks.py times both orders.
    """

    def __init__(
        self,
        channels: int,
        samples: int,
        classes: int,
        temporal_filters: int,
        depth: int,
        kernel: int,
        dropout: float,
    ) -> None:
        super().__init__()
        maps, self.depth = temporal_filters * depth, depth
        self.spatial = nn.Parameter(torch.empty(maps, channels))
        self.temporal = nn.Parameter(torch.empty(temporal_filters, 1, kernel))
        self.later = nn.Sequential(
            *_activation(maps, FIRST_POOL, dropout),
            nn.ZeroPad1d(_same_length(_SEPARABLE_KERNEL)),
            nn.Conv1d(maps, maps, _SEPARABLE_KERNEL, groups=maps, bias=False),
            nn.Conv1d(maps, maps, 1, bias=False),
            *_activation(maps, SECOND_POOL, dropout),
            nn.Flatten(),
        )
        self.dense = nn.Linear(maps * (samples // FIRST_POOL // SECOND_POOL), classes)
        for weights in self.parameters():
            if weights.ndim > 1:
                nn.init.xavier_uniform_(weights)
        nn.init.zeros_(self.dense.bias)
        self.limit_norms()

    def forward(self, trials: Tensor) -> Tensor:
        """Each temporal filter serves `depth` spatial filters."""
        kernels = self.temporal.repeat_interleave(self.depth, dim=0)
        mixed = torch.bmm(self.spatial.expand(len(trials), -1, -1), trials)
        padded = functional.pad(mixed, _same_length(kernels.shape[2]))
        # On a CPU, only this layout has a quick gradient for long depthwise kernels.
        images = padded[:, :, None].contiguous(memory_format=torch.channels_last)
        filtered = functional.conv2d(images, kernels[:, :, None], groups=len(kernels))
        return self.dense(self.later(filtered[:, :, 0].contiguous()))

    @torch.no_grad()
    def limit_norms(self) -> None:
        """The paper's constraints on each spatial filter and on each class's weights."""
        for weights, most in ((self.spatial, _SPATIAL_NORM), (self.dense.weight, _DENSE_NORM)):
            weights.copy_(weights.renorm(p=2, dim=0, maxnorm=most))


def _activation(maps: int, pool: int, dropout: float) -> list[nn.Module]:
    return [nn.BatchNorm1d(maps, eps=1e-3), nn.ELU(), nn.AvgPool1d(pool), nn.Dropout(dropout)]


def _same_length(kernel: int) -> tuple[int, int]:
    """The padding on each side that keeps a signal's length."""
    return (kernel - 1) // 2, kernel // 2
