"""The wheel, in an environment of its own outside the checkout."""

import site
import sys
import venv
import zipfile
from pathlib import Path

from support.running import ROOT, finished, table


def test_the_wheel_carries_the_workflow_and_runs_the_simulated_study():
    finished([sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", "dist", ROOT])
    (wheel,) = Path("dist").glob("*.whl")
    packed = set(zipfile.ZipFile(wheel).namelist())
    for folder in ("rules", "scripts", "profiles", "studies"):
        files = (p for p in (ROOT / folder).rglob("*.*") if p.suffix != ".pyc")
        assert {f"mitransfer/workflow/files/{p.relative_to(ROOT)}" for p in files} <= packed

    venv.create("env")
    python = Path("env/bin/python").absolute()
    finished(
        [
            sys.executable,
            "-m",
            "pip",
            "--python",
            python,
            "install",
            "--no-deps",
            "--no-index",
            wheel,
        ]
    )
    # This borrows the dependencies but not the checkout, whose .pth file is not read from there.
    (packages,) = Path("env").glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(site.getsitepackages()[0])
    assert str(ROOT) not in finished(
        [python, "-c", "import mitransfer; print(mitransfer.__file__)"]
    )

    finished([python.with_name("mitransfer"), "init"])
    assert Path("study.yaml").read_text() == (ROOT / "config.yaml").read_text()
    output = finished([python.with_name("mitransfer"), "run", "study.yaml", "--cores", "2"])
    assert "Report: results/report.html" in output
    for experiment in ("subjects", "sessions", "tasks"):
        assert table(experiment=experiment).accuracy.mean() > 0.55
    finished([python.with_name("mitransfer"), "run", "study.yaml", "--report", "snakemake.html"])
    assert "Data: simulated data" in Path("snakemake.html").read_text()
