# From recordings to checked covariances. Experiments with equal settings share these jobs.


rule epochs:
    """Read, clean, filter and cut one subject's recordings."""
    input:
        receipt=made_by("download"),  # of a published data set
        simulated=made_by("simulate"),  # of a simulated one
    output:
        epochs=CACHE / "epochs/{subject}-{digest}.npz",
    log:
        LOGS / "epochs/{subject}-{digest}.log",
    priority: 1
    threads: 1
    run:
        run_script("scripts/epochs.py", input, output, log, threads)


rule covariances:
    """One subject's covariances and reference matrices."""
    input:
        epochs=made_by("epochs"),
    output:
        covariances=CACHE / "covariances/{subject}-{digest}.npz",
    log:
        LOGS / "covariances/{subject}-{digest}.log",
    priority: 1
    threads: 1
    run:
        run_script("scripts/covariances.py", input, output, log, threads)


rule check:
    """Name every fault in an experiment's recordings at once, and list its subjects' files."""
    input:
        subjects=made_by("covariances"),  # of every subject, in source data sets too
    output:
        checks=CACHE / "checks/check-{digest}.json",
    log:
        LOGS / "check/check-{digest}.log",
    priority: 2
    threads: 1
    run:
        run_script("scripts/check.py", input, output, log, threads)
