# The study's plan, and the functions that rules call.

from mitransfer.workflow.adapter.hooks import hooks_for

hooks = hooks_for(workflow, config, logger)
made_by, further_tables, run_script = hooks.made_by, hooks.further_tables, hooks.run_script


def method_threads(wildcards, rulename):
    """One, unless the study gives the method `threads`."""
    return hooks.job_of(rulename, wildcards).threads


def reported(folder, suffix, subcategory):
    """A folder of an experiment, whose files `snakemake --report` shows."""
    return report(
        directory(folder),
        patterns=[f"{{name}}.{suffix}"],
        caption="captions/experiment.rst",
        category="{experiment}",
        subcategory=subcategory,
        labels={"name": "{name}"},
    )
