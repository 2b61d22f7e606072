# The confound checks: is it the brain that is decoded? `confounds: false` leaves these jobs out.


rule control_features:
    """One subject's eyes, muscles and time before the cue, trial by trial."""
    input:
        epochs=made_by("epochs"),
        receipt=made_by("download"),  # of a published data set
        simulated=made_by("simulate"),  # of a simulated one
    output:
        features=CACHE / "control_features/{subject}-{digest}.npz",
    log:
        LOGS / "control_features/{subject}-{digest}.log",
    threads: 1
    run:
        run_script("scripts/control_features.py", input, output, log, threads)


rule confounds:
    """Decode the classes from each possible confound, on the experiment's splits."""
    input:
        checks=made_by("check"),
        targets=made_by("covariances"),
        features=made_by("control_features"),  # of every target that has a signal
    output:
        table=RESULTS / "{experiment}/confounds.csv",
        summary=RESULTS / "{experiment}/confounds.json",
    log:
        LOGS / "confounds/{experiment}.log",
    threads: 1
    run:
        run_script("scripts/confounds.py", input, output, log, threads)
