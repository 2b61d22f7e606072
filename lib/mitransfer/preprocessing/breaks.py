"""The stretches of a continuous recording that no filter may reach out of."""

from itertools import pairwise

import numpy as np

from mitransfer.arrays import Array

_SHORTEST_PADDING_SECONDS = 0.1

Span = tuple[int, int]


def paddings(is_zero: Array, sfreq: float) -> list[Span]:
    """Where all channels are zero for a while, as between trials that were joined."""
    edges = np.flatnonzero(np.diff(is_zero, prepend=False, append=False)).reshape(-1, 2).tolist()
    return [(a, b) for a, b in edges if b - a >= _SHORTEST_PADDING_SECONDS * sfreq]


def stretches(bad_spans: list[Span], still: Array) -> list[slice]:
    """The recording, parted at each break and at both ends of each span without signal.

    A span that is merely marked as bad has a continuous signal, so it parts nothing.
    """
    cuts = {0, len(still)}
    for start, stop in bad_spans:
        if still[start + 1 : stop].all():
            cuts.update(cut for cut in (start, stop) if 0 < cut < len(still))
    return [slice(start, stop) for start, stop in pairwise(sorted(cuts))]
