"""The source data sets of an experiment with cross-dataset transfer."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mitransfer.report.data.wording import counted


@dataclass(frozen=True)
class SourceDataset:
    """One source data set: what the plan knows of it, and what the checks found."""

    name: str  # in the study
    about: Mapping[str, Any]
    checks: Mapping[str, Any]  # by subject, as in `physionet/001`
    channels: list[str]  # as recorded
    prepared: Mapping[str, Path]  # by subject

    @property
    def subjects(self) -> list[str]:
        """Those that passed the checks."""
        return [name for name, subject in self.checks.items() if subject["used"]]

    @property
    def described(self) -> str:
        """Its name, source and size, for a sentence."""
        return f"{self.name} ({self.about['data']}, {counted(len(self.subjects), 'subject')})"

    def lacks_any(self, channels: list[str]) -> bool:
        """Whether any of its usable subjects is without one of these `channels`."""
        return any(set(channels) - set(self.checks[name]["channels"]) for name in self.subjects)


def channels_of(checks: Mapping[str, Any]) -> list[str]:
    """The channels that are used for any of these subjects."""
    used = (subject for subject in checks.values() if subject["used"])
    return list(dict.fromkeys(name for subject in used for name in subject["channels"]))


def source_datasets_of(
    about: Mapping[str, Any], checked: Mapping[str, Any], folder: Path
) -> list[SourceDataset]:
    """From what the plan knows of an experiment, and what its checks in `folder` found."""
    datasets = []
    for name, found in checked.get("source_cohorts", {}).items():
        prepared = {subject: folder / paths[0] for subject, paths in found["prepared"].items()}
        planned = about["source_cohorts"][name]
        datasets.append(
            SourceDataset(name, planned, found["subjects"], found["channels"], prepared)
        )
    return datasets
