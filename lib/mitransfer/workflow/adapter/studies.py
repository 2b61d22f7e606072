"""Which study a Snakefile runs: the command line's, or a module's `config`."""

import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from snakemake.common.configfile import load_configfile

from mitransfer.errors import InputError
from mitransfer.study.loading import at, load_study, validate
from mitransfer.study.yaml_text import parse_yaml
from mitransfer.text import read_text
from mitransfer.workflow.adapter.internals import Snakemake
from mitransfer.workflow.plan import Plan, with_local_packages


def plan_for(snakemake: Snakemake, config: Mapping[str, Any], configfiles: Sequence[str]) -> Plan:
    """Files are read again here, since Snakemake's reader takes subject 010 for the number 8."""
    if not snakemake.is_module:
        default = os.environ.get("MITRANSFER_STUDY", "config.yaml")
        # There are `configfiles` without --configfile if a user's Snakefile includes ours.
        files = snakemake.study_files or configfiles or [default]
        paths = [Path(os.path.relpath(file)) for file in files]
        return with_local_packages(lambda: Plan.load(paths, snakemake.overrides))
    place: object = "the module's `config`"
    with at(place):
        if not config or not isinstance(config, Mapping):
            raise InputError('it holds no study. Write `config: {"study": "study.yaml"}`.')
    keys = dict(_as_written(config, configfiles))
    if file := keys.pop("study", None):
        place, home = file, Path(file).parent
        study = load_study([Path(file)], keys)
    else:
        with at(place):
            study, home = validate(keys), Path()
        study.title = study.title or "Study"
    with at(place):
        return with_local_packages(lambda: Plan(study, home, snakemake.prefixed))


def _as_written(config: Mapping[str, Any], configfiles: Sequence[str]) -> Mapping[str, Any]:
    """With each value that came unchanged from a config file as we would have read it."""
    for file in configfiles:
        try:
            theirs, ours = load_configfile(file), parse_yaml(read_text(Path(file)))
        except InputError:  # It is the user's, and need not be valid as a study.
            continue
        for section, written in _sections(theirs, ours):
            if section == config:
                return written
            if "experiments" in section and "experiments" in config:  # The Snakefile has edited it.
                config = _restored(config, section, written)
    return config


def _sections(theirs: Any, ours: Any) -> Iterator[tuple[Any, Any]]:
    if isinstance(theirs, Mapping) and isinstance(ours, Mapping) and len(theirs) == len(ours):
        yield theirs, ours
        for pair in zip(theirs.values(), ours.values(), strict=True):
            yield from _sections(*pair)


def _restored(value: Any, theirs: Any, ours: Any) -> Any:
    if value == theirs:
        return ours
    if not all(isinstance(each, Mapping) for each in (value, theirs, ours)):
        return value
    return {
        key: _restored(item, theirs[key], ours[key]) if key in theirs and key in ours else item
        for key, item in value.items()
    }
