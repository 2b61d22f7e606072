# How many calibration trials each method saves, against the method Own-only.


rule own_curve:
    """One subject's accuracy from its own calibration trials alone."""
    input:
        target=made_by("covariances"),
    output:
        curve=CACHE / "own_curves/{target}-{digest}.json",
    log:
        LOGS / "own_curve/{target}-{digest}.log",
    threads: 1
    run:
        run_script("scripts/own_curve.py", input, output, log, threads)


rule labels_saved:
    """Set each method's accuracy against those curves."""
    input:
        scores=made_by("score"),
        curves=made_by("own_curve"),  # of every target
    output:
        table=RESULTS / "{experiment}/labels_saved.csv",
        details=RESULTS / "{experiment}/labels_saved.json",
    log:
        LOGS / "labels_saved/{experiment}.log",
    threads: 1
    run:
        run_script("scripts/labels_saved.py", input, output, log, threads)
