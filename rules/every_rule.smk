# What all rules have in common: a message, resources, and agreement with the plan.

from mitransfer.workflow.layout import OUTPUTS, log_pattern, output_patterns


def complete(each):
    def job(wildcards):
        return job_of(each.name, wildcards)

    def group(wildcards):
        # Unless a profile gives the group a size, it would only clutter a dry run.
        is_batched = each.name in workflow.group_settings.group_components
        return job(wildcards).group() if is_batched else None

    for function in filter(callable, each.input):
        function.rulename = each.name
    each.set_params(title=lambda wildcards: job(wildcards).title)
    each.message = "{params.title}"

    estimates = {
        "mem_mb": lambda wildcards, attempt: job(wildcards).mem_mb(attempt),
        "runtime": lambda wildcards, attempt: job(wildcards).runtime(attempt),
    }
    if each.name in ("predict", "view"):  # These run a method, which may be a network.
        estimates["gpu"] = lambda wildcards: job(wildcards).gpus()
        if not workflow.remote_exec:  # Grouped rules cannot be local. See below.
            each.group = group
    each.resources.update(estimates)
    # --set-resources keeps the last word.
    each.resources.update(workflow.resource_settings.overwrite_resources.get(each.name, {}))


def check_patterns(each):
    """`mitransfer clean` and `fit` find the same files without Snakemake, by `study/layout.py`."""
    given = [*each.ruleinfo.output.kwpaths.values(), *each.ruleinfo.log.paths]
    expected = [*output_patterns(each.name), log_pattern(each.name)]
    if list(map(Path, given)) != [RESULTS / pattern for pattern in expected]:
        raise WorkflowError(f"The outputs and log of {each.name} must be {expected}.")


for name in OUTPUTS:
    check_patterns(workflow.get_rule(name))
    complete(workflow.get_rule(name))

# Inside a cluster's allocation, Snakemake would start itself anew for each job of a group.
if workflow.remote_exec:
    workflow.localrules(*OUTPUTS)
