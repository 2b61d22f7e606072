"""Write one simulated session."""

from pathlib import Path
from typing import Any

from mitransfer.datasets.simulator import Design, simulate
from mitransfer.disk import replacing


def main(output: Path, design: dict[str, Any], seed: int, subject: str, session: str) -> None:
    raw = simulate(Design(**design), seed, subject, session)
    with replacing(output) as scratch:
        raw.save(scratch, overwrite=True, verbose="error")
