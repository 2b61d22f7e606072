"""t-SNE, apart from the figure that shows it so that restyling does not repeat it."""

import numpy as np
from sklearn.manifold import TSNE

from mitransfer.arrays import Array

PERPLEXITY = 50  # as in Li et al. 2021


def embed(points: Array, seed: int) -> Array:
    """Places (points, 2) for `points` (points, features). With too few of either, without t-SNE."""
    if points.shape[1] <= 2 or len(points) < 5:
        return np.pad(points, [(0, 0), (0, 1)])[:, :2]
    perplexity = min(PERPLEXITY, (len(points) - 1) / 3)
    return TSNE(perplexity=perplexity, max_iter=500, random_state=seed).fit_transform(points)
