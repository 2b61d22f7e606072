# The study's plan, the functions that rules call, and what happens before and after a run's jobs.

from mitransfer.workflow.adapter.hooks import Hooks

hooks = Hooks(workflow, logger)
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


onstart:
    hooks.begin()


onsuccess:
    hooks.take_stock()


onerror:
    hooks.take_stock()
