"""Jobs joined by their files. This is the one place where a file gets its name.

A job's digest covers its settings, its code, the content of the recordings it reads and the
digests of its inputs. No path enters it, so it holds wherever the files are moved.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from mitransfer.errors import InputError
from mitransfer.workflow.digests.checksums import Checksums
from mitransfer.workflow.digests.fingerprints import Fingerprints
from mitransfer.workflow.job import RULES, Job
from mitransfer.workflow.layout import digest, folder_name, script_path, slug


class Graph:
    """The jobs of a study, which can be found by their rule and key or by their main output."""

    def __init__(self, results: str) -> None:
        self.results = results
        self.checksums = Checksums(Path(results, "_cache", "checksums.json"))
        self.fingerprints = Fingerprints(self.checksums)
        self.jobs: dict[str, dict[str, Job]] = defaultdict(dict)  # by rule and key
        self.producers: dict[str, Job] = {}  # by main output, each after its inputs
        self._contents: dict[str, str] = {}  # what stands for a path in a digest
        self._shared: dict[int, tuple[Any, str]] = {}  # settings with their digests, by identity

    def add(self, job: Job, **names: str) -> str:
        """The path of the job's main output. Jobs that are made from the same things are one.

        `names` fill the wildcards of the rule's output, all but the digest.
        """
        rule = RULES[job.rule]
        script = self.fingerprints.of_ours(script_path(job.rule))
        stand_ins = {str(seen.path): seen.path.suffix for seen in job.recordings}
        content = digest(
            [
                script.digest,
                job.code and job.code.digest,
                self._without_paths(job.settings, stand_ins),
                [self._contents[path] for path in job.inputs],
                [seen.content for seen in job.recordings],
            ]
        )
        whole = content
        if rule.quotes_names:
            whole = digest(
                [content, list(stand_ins), [self.producers[p].digest for p in job.inputs]]
            )
        wildcards = {"digest": whole}
        for wildcard, name in names.items():
            wildcards[wildcard] = folder_name(name) if wildcard == "experiment" else slug(name)
        outputs = [f"{self.results}/{p.format_map(wildcards)}" for p in rule.outputs]
        path = outputs[0]
        if path not in self.producers:
            log = f"{self.results}/{rule.log.format_map(wildcards)}"
            job = replace(job, outputs=outputs, log=log, digest=whole, script=script)
            self.jobs[job.rule][rule.key.format_map(wildcards)] = job
            self.producers[path] = job
            self._contents[path] = content
        return path

    def share(self, setting: dict[str, Any]) -> dict[str, Any]:
        """Digest a setting once for all the jobs that will have it. It must not change again."""
        self._shared[id(setting)] = (setting, digest(self._without_paths(setting, {})))
        return setting

    def find(self, rule: str, wildcards: Mapping[str, str]) -> Job:
        """The job whose outputs are the rule's patterns with these wildcards."""
        job = self.jobs[rule].get(RULES[rule].key.format_map(wildcards))
        if job is None:
            path = f"{self.results}/{RULES[rule].outputs[0].format_map(wildcards)}"
            raise InputError(
                f"the study does not ask for {path}. If the study, its code or its recordings "
                "changed during the run, run again."
            )
        return job

    def upstream(self, paths: Iterable[str], inputs: Callable[[Job], list[str]]) -> dict[str, Job]:
        """The producers of `paths`, of their `inputs`, and so on, by their main outputs."""
        found, waiting = {}, list(paths)
        while waiting:
            if (path := waiting.pop()) not in found:
                found[path] = self.producers[path]
                waiting += inputs(found[path])
        return found

    def _without_paths(self, value: Any, stand_ins: Mapping[str, str]) -> Any:
        if isinstance(value, str):
            return self._contents.get(value) or stand_ins.get(value, value)
        if isinstance(value, list | tuple):
            return [self._without_paths(item, stand_ins) for item in value]
        if isinstance(value, dict):
            if id(value) in self._shared:
                return self._shared[id(value)][1]
            if "function" in value and "file" in value.get("params", ()):
                # A user's stage: its file counts through the fingerprint of the code.
                value = {**value, "params": {**value["params"], "file": None}}
            # As pairs, since the order of classes or subjects can matter.
            return [[key, self._without_paths(item, stand_ins)] for key, item in value.items()]
        return value
