"""Scale each trial's features to length one."""

from dataclasses import replace

import numpy as np

from mitransfer.memoisation import memoised
from mitransfer.stages.task import AnyDomain, Task


def unit_length(task: Task) -> Task:
    """Each row x of the features (trials, features) becomes x / |x|. A row of zeros stays."""
    return task.map_trials(_scaled)


@memoised
def _scaled(domain: AnyDomain) -> AnyDomain:
    lengths = np.linalg.norm(domain.x, axis=1, keepdims=True)
    return replace(domain, features=domain.x / np.where(lengths > 0, lengths, 1))
