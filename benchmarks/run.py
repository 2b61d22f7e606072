"""Run the benchmarks of speed and accuracy, and write their results as Markdown tables."""

import argparse
import contextlib
import importlib
import os
import tempfile
from pathlib import Path

PARTS = (
    "methods",
    "helpers",
    "stream",
    "workflow",
    "cohorts",
    "scale",
    "auto",
    "cross_dataset",
    "baselines",
    "catalogue",
    "mstjm_gap",
)
ON_REQUEST = ("networks", "costs")  # They need the extra `deep`.


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=(*PARTS, *ON_REQUEST), default=PARTS)
    parser.add_argument("--data", type=Path, help="folder of test recordings (default: simulate)")
    arguments = parser.parse_args()
    # Set before NumPy is imported, so that both sides of every comparison get one thread.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")
    data = arguments.data and arguments.data.absolute()
    print(f"Data: {'real' if data else 'simulated'}. Cores: {os.cpu_count()}.")
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        for part in arguments.only:
            print(f"\n## {part}\n")
            for row in importlib.import_module(f"measure_{part}").rows(data):
                print(f"| {' | '.join(row)} |" if row else "", flush=True)


if __name__ == "__main__":
    main()
