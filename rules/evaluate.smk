# Predictions and their scores. The check and the total list the sources' files, which a prediction
# names itself only if they have been deleted since. So the DAG grows in step with the cohort.


rule predict:
    """One method on one target, for every calibration draw."""
    input:
        checks=made_by("check"),  # if the sources are other subjects
        covariances=made_by("covariances"),  # the target's, or all by way of the check
        signal=made_by("epochs"),  # likewise, if the method needs the signal
        total=made_by("total"),  # in a large cohort
        contributions=made_by("contribution"),  # by way of the total
    output:
        predictions=CACHE / "predictions/{method}/{target}-{digest}.npz",
    log:
        LOGS / "predict/{method}/{target}-{digest}.log",
    threads: method_threads
    run:
        run_script("scripts/predict.py", input, output, log, threads)


rule score:
    """Gather an experiment's predictions and score them."""
    input:
        checks=made_by("check"),
        predictions=made_by("predict"),  # of every method and target
    output:
        scores=RESULTS / "{experiment}/scores.csv",
        predictions=RESULTS / "{experiment}/predictions.csv.gz",
        choices=RESULTS / "{experiment}/choices.csv.gz",
        controls=RESULTS / "{experiment}/controls.csv",
        timings=RESULTS / "{experiment}/timings.csv",
        recordings=RESULTS / "{experiment}/recordings.csv",
    log:
        LOGS / "score/{experiment}.log",
    threads: 1
    run:
        run_script("scripts/score.py", input, output, log, threads)
