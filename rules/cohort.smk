# In a large cohort, the work that each target would repeat for all its sources is done once.


rule common_channels:
    """The channels that all subjects of a large cohort have."""
    input:
        checks=made_by("check"),
        subjects=made_by("covariances"),  # of every subject
    output:
        channels=CACHE / "common_channels/channels-{digest}.json",
    log:
        LOGS / "common_channels/channels-{digest}.log",
    threads: 1
    run:
        run_script("scripts/common_channels.py", input, output, log, threads)


rule contribution:
    """The per-subject cache: one source, after the stages that treat each session alone."""
    input:
        checks=made_by("check"),
        channels=made_by("common_channels"),
        subject=made_by("covariances"),
    output:
        contribution=CACHE / "contributions/{stages}/{subject}-{digest}.npz",
    log:
        LOGS / "contribution/{stages}/{subject}-{digest}.log",
    threads: 1
    run:
        run_script("scripts/contribution.py", input, output, log, threads)


rule total:
    """The cohort's sufficient statistics, from which each target's share is subtracted."""
    input:
        channels=made_by("common_channels"),
        contributions=made_by("contribution"),  # of every subject
    output:
        total=CACHE / "totals/{stages}-{digest}.npz",
    log:
        LOGS / "total/{stages}-{digest}.log",
    threads: 1
    run:
        run_script("scripts/total.py", input, output, log, threads)
