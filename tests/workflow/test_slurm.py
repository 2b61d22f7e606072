"""On a real Slurm. `make test-slurm` starts one and runs these."""

import re
from pathlib import Path

import pytest

from support.published_files import graz
from support.running import ROOT, SMALL, finished, mitransfer, save, snakemake, study_of
from support.server import serving

pytestmark = pytest.mark.slurm

NO_ACCOUNTING = [
    *("--slurm-status-command", "squeue", "--slurm-no-account"),
    *("--slurm-init-seconds-before-status-checks", 2, "--seconds-between-status-checks", 2),
    *("--latency-wait", 5),
]
HUNGRY = """
import os, signal

def classify(task):
    with open("granted", "a") as file:
        print(os.environ["SLURM_JOB_ID"], file=file)
    if open("granted").read().split()[0] == os.environ["SLURM_JOB_ID"]:
        os.kill(os.getpid(), signal.SIGKILL)  # as the kernel does when memory runs out
    return [0] * len(task.target)
"""


def submissions(output):
    return re.findall(r"submitted with SLURM jobid (\d+)", output)


def test_results_equal_the_local_ones_in_few_submissions():
    files = {f"A0{s}{day}.mat": graz(10 * s + ord(day), 1) for s in (1, 2) for day in "TE"}
    with serving(files) as (mirror, _):
        study = study_of(
            {"simulated": {"subjects": 6, "trials": 12, "channels": 6}}, calibration=6, repeats=2
        )
        study["experiments"]["main"]["methods"] = [
            "CSP",
            "MSTJM",
            {"name": "RA-TS", "k": list(range(1, 41))},
        ]
        study["datasets"]["graz"] = {"moabb": "BNCI2014_001", "subjects": [1, 2], "mirror": mirror}
        study["experiments"]["graz"] = study_of({}, dataset="graz")["experiments"]["main"]
        profile = ["--profile", ROOT / "profiles/slurm", *NO_ACCOUNTING]
        said = snakemake("--configfile", save(study), *profile)
        output = Path(re.search(r"Full log: (.*)", said)[1]).read_text()
        snakemake(
            "scores",
            "--cores",
            2,
            "--configfile",
            save({**study, "results": "local"}, "local.yaml"),
        )
    assert 4 < len(submissions(output)) < 20
    assert "Predict: 254 jobs done" in said
    assert "(Rule: download)" in output
    assert not re.search(r"slurm_logs/\w*download", output)
    assert Path("results/report.html").is_file()
    for name in ("main/scores.csv", "main/predictions.csv.gz", "graz/scores.csv"):
        assert Path("results", name).read_bytes() == Path("local", name).read_bytes()


def test_a_job_killed_for_memory_is_retried_with_more():
    Path("hungry.py").write_text(HUNGRY)
    study = save(study_of(SMALL, methods=[{"name": "Hungry", "estimator": "hungry.py:classify"}]))
    said = mitransfer("run", study, "scores", "--profile", "slurm", *NO_ACCOUNTING)
    assert "succeeded when tried again. At first: its worker was killed" in said
    jobs = dict.fromkeys(Path("granted").read_text().split())
    first, second = (
        finished(["squeue", "-h", "-t", "all", "-j", job, "-o", "%m"]).strip() for job in jobs
    )
    megabytes = [float(size[:-1]) * (1024 if size[-1] == "G" else 1) for size in (first, second)]
    assert megabytes[1] == pytest.approx(2 * megabytes[0], rel=0.01)
