"""Questions to Slurm that Snakemake's plugin does not answer."""

import subprocess

_PATIENCE = 60  # seconds


def state_of(job_id: str) -> str:
    """Such as TIMEOUT, or empty if unknown. The controller soon forgets; accounting does not."""
    queue = _answer("squeue", "--noheader", "--states=all", "--format=%T", f"--jobs={job_id}")
    answer = queue or _answer("sacct", "-nXP", "--format=State", f"--jobs={job_id}") or ""
    return next(iter(answer.split()), "")  # as in "CANCELLED by 1000"


def has_accounting() -> bool:
    """Whether there is an `sacct`, and a database for it to ask."""
    return _answer("sacct", "-nX", "--starttime=now", "--endtime=now") is not None


def _answer(*command: str) -> str | None:
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=_PATIENCE)
    except (OSError, subprocess.TimeoutExpired):
        return None
    return None if done.returncode else done.stdout.strip()
