"""One subject's accuracy without transfer, for growing numbers of calibration trials."""

from pathlib import Path
from typing import Any

from mitransfer.evaluation.cohort import Cohort
from mitransfer.evaluation.own_curve import own_curves, seconds_per_trial
from mitransfer.evaluation.protocol import Protocol
from mitransfer.storage import write_json


def main(
    output: Path, target: str, prepared: list[str], protocol: dict[str, Any], method: dict[str, Any]
) -> None:
    cohort = Cohort({target: prepared}, Protocol(**protocol))
    curves = own_curves(cohort, target, method)
    write_json(output, {"curves": curves, "seconds_per_trial": seconds_per_trial(cohort, target)})
