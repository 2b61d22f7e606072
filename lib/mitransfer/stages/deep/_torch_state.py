"""PyTorch's global state: random numbers, threads and devices."""

import random
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import torch

from mitransfer.errors import InputError

# The state is the process's, so two of a user's threads must not train at once.
_in_use = threading.RLock()


@contextmanager
def reproducibly(seed: int, threads: int) -> Iterator[None]:
    """Seed every global generator and set the threads, then put all back as it was.

    The thread count sets the order of sums, and training magnifies their rounding. So it is the
    method's own setting, and never follows the number of cores.
    """
    gpus = range(torch.cuda.device_count()) if torch.cuda.is_initialized() else []
    with _in_use, torch.random.fork_rng(gpus):
        python_state, numpy_state = random.getstate(), np.random.get_state()
        usual_threads, cudnn = torch.get_num_threads(), torch.backends.cudnn
        usual_cudnn = cudnn.deterministic, cudnn.benchmark
        try:
            random.seed(seed)
            np.random.seed(seed)
            torch.manual_seed(seed)
            torch.set_num_threads(threads)
            cudnn.deterministic, cudnn.benchmark = True, False
            yield
        finally:
            random.setstate(python_state)
            np.random.set_state(numpy_state)
            torch.set_num_threads(usual_threads)
            cudnn.deterministic, cudnn.benchmark = usual_cudnn


def check_device(device: object) -> None:
    """Refuse a GPU that is not there. Only the job can know: a login node often has none."""
    if str(device).startswith("cuda") and not torch.cuda.is_available():
        cause = "finds no GPU here" if torch.version.cuda else "was built without CUDA"
        raise InputError(
            f"`device` is {device}, but PyTorch {torch.__version__} {cause}. Set `device: cpu`, "
            "or run on a machine with a GPU and a CUDA build of PyTorch."
        )
