"""The declared ranges, the two lists of versions and the container recipe agree."""

import re
import tomllib

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

import mitransfer
from support.running import ROOT

SETTINGS = tomllib.loads((ROOT / "pyproject.toml").read_text())
PROJECT = SETTINGS["project"]


def ranges(*extras):
    lines = PROJECT["dependencies"] + [
        line for extra in extras for line in PROJECT["optional-dependencies"][extra]
    ]
    return {canonicalize_name(r.name): r.specifier for r in map(Requirement, lines)}


def versions(file):
    lines = (ROOT / file).read_text().splitlines()
    pairs = [line.split("==") for line in lines if not line.startswith("#")]
    return {canonicalize_name(name): Version(version) for name, version in pairs}


def test_the_lowest_versions_are_the_lower_bounds():
    bounds = {
        name: next((Version(limit.version) for limit in limits if limit.operator == ">="), None)
        for name, limits in ranges("deep").items()
    }
    assert versions("constraints-lowest.txt") == bounds


def test_every_library_is_pinned_within_its_range():
    pinned = versions("constraints.txt")
    declared = ranges(*PROJECT["optional-dependencies"])
    assert [name for name, limits in declared.items() if pinned[name] not in limits] == []


def test_the_container_is_given_all_that_the_wheel_is_built_from():
    lines = re.findall(r"(?m)^COPY (.*) \S+$", (ROOT / "Dockerfile").read_text())
    wheel = SETTINGS["tool"]["hatch"]["build"]["targets"]["wheel"]
    packed = {path.split("/")[0] for path in [*wheel["packages"], *wheel["force-include"]]}
    described_by = {"pyproject.toml", "constraints.txt", PROJECT["readme"], "LICENSE"}
    assert set(" ".join(lines).split()) == packed | described_by


def test_the_citation_names_this_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text())
    assert citation["version"] == mitransfer.__version__
    assert citation["license"] == PROJECT["license"]
