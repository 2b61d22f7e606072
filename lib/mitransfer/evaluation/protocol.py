"""The keys of an experiment that say who is predicted from whom, and with what calibration."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Protocol:
    """The fields are a study's keys; see docs/reference/study-keys.md."""

    classes: list[str]
    transfer: str = "subjects"
    source_sessions: list[str] | None = None
    source_classes: list[str] | None = None
    montage: str = "common"
    split: str | None = None
    folds: int = 5
    calibration: list[int] = field(default_factory=lambda: [0])
    calibration_folds: int = 1
    repeats: int = 10
    unlabelled: list[int] | None = None
    oracle: bool = False
    online: bool = False
    seed: int = 0
    skip_bad_files: bool = False

    @property
    def class_groups(self) -> list[list[str]]:
        """The classes of each of a subject's prepared files."""
        return [self.classes, self.source_classes] if self.source_classes else [self.classes]
