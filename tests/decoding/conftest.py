import subprocess
from types import SimpleNamespace

import pytest

from mitransfer.cli.main import main
from support.decoders import FILES
from support.running import run_jobs, study_of, table
from support.samples import raw


@pytest.fixture
def recordings(scratch):
    for subject in (1, 2, 3):
        raw(subject, channels=6, trials=10).save(f"s{subject}_raw.fif", verbose="error")


@pytest.fixture
def fit(monkeypatch):
    """Runs the workflow, which prepares all that the command would ask Snakemake for."""

    def fit(*arguments, **experiment):
        run_jobs(study_of(FILES, **experiment))
        with monkeypatch.context() as patch:
            patch.setattr(subprocess, "run", lambda _: SimpleNamespace(returncode=0))
            main(["fit", "study.yaml", "--without", "3", *arguments])
        return table("predictions.csv.gz").query("target == '3' and repeat == 0")

    return fit
