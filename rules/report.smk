# From scores to the page.


rule view:
    """One example target as a method sees it, or as it was recorded."""
    input:
        checks=made_by("check"),
        covariances=made_by("covariances"),  # as for a prediction
        signal=made_by("epochs"),  # likewise
    output:
        view=CACHE / "views/{method}/{target}-{digest}.npz",
    log:
        LOGS / "view/{method}/{target}-{digest}.log",
    threads: method_threads
    run:
        run_script("scripts/view.py", input, output, log, threads)


rule embed:
    """t-SNE of one view."""
    input:
        view=made_by("view"),
    output:
        embedding=CACHE / "embeddings/{method}/{target}-{digest}.npz",
    log:
        LOGS / "embed/{method}/{target}-{digest}.log",
    threads: 1
    run:
        run_script("scripts/embed.py", input, output, log, threads)


rule figures:
    """One experiment's statistics, figures and tables."""
    input:
        scores=made_by("score"),
        further=further_tables(),  # such as labels_saved.csv and confounds.csv
        checks=made_by("check"),
        views=made_by("view"),
        embeddings=made_by("embed"),
        covariances=made_by("covariances"),  # if some of the user's files hold covariances
        epochs=made_by("epochs"),  # likewise
    output:
        section=RESULTS / "{experiment}/section.json",
        figures=reported(RESULTS / "{experiment}/figures", "png", "Figures"),
        tables=reported(RESULTS / "{experiment}/tables", "csv", "Tables"),
    log:
        LOGS / "figures/{experiment}.log",
    threads: 1
    params:
        data=lambda wildcards: hooks.job_of("figures", wildcards).settings["about"]["data"],
    run:
        run_script("scripts/figures.py", input, output, log, threads)


rule report:
    """The whole study in one page."""
    input:
        sections=made_by("figures"),  # of every experiment
    output:
        page=report(RESULTS / "report.html", caption="captions/page.rst", category="Overview"),
        summary=RESULTS / "summary.txt",
        overview=directory(RESULTS / "_overview"),
    log:
        LOGS / "report.log",
    threads: 1
    run:
        run_script("scripts/report.py", input, output, log, threads)
