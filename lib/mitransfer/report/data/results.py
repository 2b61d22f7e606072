"""An experiment's result files, read for the report. The subject is the unit throughout."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from mitransfer.errors import InputError
from mitransfer.evaluation.statistics import FEWEST_SUBJECTS
from mitransfer.preprocessing.epoch_files import SubjectEpochs
from mitransfer.preprocessing.subject import Subject
from mitransfer.report.data.series import Series
from mitransfer.report.data.wording import counted, in_words, sentences
from mitransfer.storage import read_json

LEAKED = "test-labels"
LEAK_MARK = " [test labels]"
SWEEP_MARK = " †"
SWEEP_NOTE = "† marks the best setting of a hyperparameter sweep, selected post hoc."
LEAK_NOTE = "[test labels] marks a score that is biased by selection on the test labels (leakage)."
BALANCED_NOTE = "The classes are imbalanced, so scores are balanced accuracies unless stated."
STUDENT_NOTE = "The confidence interval (CI) is from Student's t."
TOO_FEW_SUBJECTS = f"Statistics over subjects need {FEWEST_SUBJECTS} subjects or more."
_TRANSFER = {
    "subjects": "cross-subject",
    "sessions": "cross-session",
    "tasks": "cross-task",
    "datasets": "cross-dataset",
}
# Classes are unequal if a session's rarest has less than this share of its commonest's trials.
_NEARLY_EQUAL = 0.8
_RUN_COLUMNS = ("experiment", "dataset", "target", "session", "method", "params", "selection")
# Names such as `01` must stay text, and a subject or class named `NA` is no missing value.
_TEXT_COLUMNS = (*_RUN_COLUMNS, "chosen", "label", "predicted")
_AS_TEXT: dict[str, Any] = {"dtype": dict.fromkeys(_TEXT_COLUMNS, str), "keep_default_na": False}
_ROWS_AT_A_TIME = 100_000


class Dataset:
    """The target's data set or a source data set: what the plan knows and what the checks found."""

    def __init__(
        self, name: str, about: Mapping[str, Any], checked: Mapping[str, Any], folder: Path
    ) -> None:
        self.name, self.about, self._checked, self._folder = name, about, checked, folder
        self.checks = checked["subjects"]  # by subject; a source's are named as in `physionet/001`
        self.subjects = [name for name, subject in self.checks.items() if subject["used"]]
        self.excluded = [name for name in self.checks if name not in self.subjects]
        # As recorded. The checks list them under cross-dataset transfer only.
        self.channels = checked.get("target_channels", checked.get("channels"))

    @property
    def used_channels(self) -> list[str]:
        """Those that are used for any subject."""
        by_subject = (self.checks[name]["channels"] for name in self.subjects)
        return list(dict.fromkeys(channel for channels in by_subject for channel in channels))

    @cached_property
    def has_signals(self) -> bool:
        """Whether any trial came as a signal. The plan knows only if some file holds matrices."""
        if not self.about["only_covariances"]:
            return True
        paths = (self._folder / self._checked["prepared"][name][0] for name in self.subjects)
        epochs = (SubjectEpochs.read(Path(Subject.read(path).epochs)) for path in paths)
        return any(block.sfreq for subject in epochs for _, _, block in subject.blocks)

    @property
    def size(self) -> str:
        """Its title and its number of subjects."""
        return f"{self.about['data']}, {counted(len(self.subjects), 'subject')}"


class Results:
    """One experiment's tables, with what the plan and the checks know of it.

    A method with its parameters goes by its title, which tables have in the column `series`. A row
    is unbiased unless it is `leaked`: selected on the test labels.
    """

    def __init__(
        self, scores: Path, checks: Path, views: list[dict[str, Any]], about: Mapping[str, Any]
    ) -> None:
        self.about, self.settings, self.name = about, about["settings"], about["name"]
        self.views, self.folder, self.seed = views, scores.parent, about["seed"]
        checked = read_json(checks)
        self.dataset = Dataset(self.settings["dataset"], about, checked, checks.parent)
        self.subjects = self.dataset.subjects
        self.source_datasets = [
            Dataset(name, about["source_cohorts"][name], found, checks.parent)
            for name, found in checked.get("source_cohorts", {}).items()
        ]
        methods = list(map(Series.described_by, about["methods"]))
        self.series = {series.title: series for series in methods}
        self.titles = {(series.name, series.params): series.title for series in methods}
        self.baselines = {series.title: series.baseline for series in methods if series.baseline}
        self.scores = self._read(scores)
        self.controls = self._read(scores.with_name("controls.csv"))
        self.choices = self._read(scores.with_name("choices.csv.gz"))
        self.timings = self._read(scores.with_name("timings.csv"))
        self.sizes = sorted(self.settings["calibration"])
        # Tables and most figures are for one calibration size; the learning curve has them all.
        self.size = self.sizes[-1]
        if missing := set(self.series) - set(self.scores["series"]):
            raise InputError(f"{scores} has no rows of {min(missing)}. Delete it and run again.")

    def _read(self, path: Path) -> pd.DataFrame:
        table = pd.read_csv(path, **_AS_TEXT)
        keys = zip(table["method"], table["params"], strict=True)
        table["series"] = [self.titles[key] for key in keys]
        table["leaked"] = table["selection"] == LEAKED
        return table

    @cached_property
    def predictions(self) -> pd.DataFrame:
        """The unbiased rows at the reported size."""
        return self.reported(self._read(self.folder / "predictions.csv.gz"))

    @cached_property
    def scored_trials(self) -> pd.DataFrame:
        """One method's predictions at the reported size. All are scored on the same trials."""
        first = self.scores[self.scores["calibration"] == self.size].iloc[0]
        return _predictions_like(self.folder / "predictions.csv.gz", first, self.subjects)

    @cached_property
    def unequal_classes(self) -> bool:
        """Whether in any scored session a class is so rare that accuracy would mislead."""
        counts = self.scored_trials.groupby(["target", "session"])["label"].value_counts()
        sessions = counts.groupby(["target", "session"])
        return bool((sessions.min() < _NEARLY_EQUAL * sessions.max()).any())

    @property
    def metric(self) -> str:
        """The column of the scores that ranks and is tested."""
        return "balanced_accuracy" if self.unequal_classes else "accuracy"

    @property
    def measure(self) -> str:
        """`metric` in words."""
        return self.metric.replace("_", " ")

    @property
    def score_heading(self) -> str:
        """`metric` for an axis or a column."""
        return f"{self.measure.capitalize()} (%)"

    @property
    def few_subjects(self) -> bool:
        """Too few for statistics over subjects."""
        return len(self.subjects) < FEWEST_SUBJECTS

    def reported(self, rows: pd.DataFrame, leaked: bool = False) -> pd.DataFrame:
        """The unbiased rows, or the `leaked` ones, at the reported calibration size."""
        return rows[(rows["leaked"] == leaked) & (rows["calibration"] == self.size)]

    def by_subject(self, rows: pd.DataFrame, column: str | None = None) -> pd.DataFrame:
        """Subjects x methods, by default of `metric`. Repeats are averaged first, then sessions."""
        column = column or self.metric
        sessions = rows.groupby(["series", "target", "session"])[column].mean().astype(float)
        table = sessions.groupby(["series", "target"]).mean().unstack("series")
        table = table.reindex(self.subjects)[[title for title in self.series if title in table]]
        if table.isna().any(axis=None):
            raise InputError(
                f"the tables of experiment '{self.name}' lack a subject for "
                f"{table.columns[table.isna().any()][0]}. Delete its scores.csv and run again."
            )
        return table

    def matrix(self, column: str | None = None, leaked: bool = False) -> pd.DataFrame:
        """The scores at the reported size, as subjects x methods."""
        return self.by_subject(self.reported(self.scores, leaked), column)

    def control(self, name: str, leaked: bool) -> pd.DataFrame:
        """The rows of `controls.csv` for the `shuffled`, `offline` or `unlabelled` runs."""
        return self.reported(self.controls[self.controls["control"] == name], leaked)

    @cached_property
    def unbiased(self) -> pd.DataFrame:
        """The `metric` of the unbiased rows, the best method first."""
        matrix = self.matrix()
        means = matrix.mean().round(12)
        return matrix[means.sort_values(ascending=False, kind="stable").index]

    @property
    def n_ranked(self) -> int:
        """How many methods have an unbiased score. There may be none."""
        return self.unbiased.shape[1]

    @property
    def best(self) -> str:
        """The title with the highest unbiased mean."""
        return self.unbiased.columns[0]

    @property
    def in_study_order(self) -> list[str]:
        """The unbiased titles in the study's order, for ties that the scores must not settle."""
        return [title for title in self.series if title in self.unbiased]

    @cached_property
    def leaked(self) -> pd.DataFrame:
        """The `metric` of the rows selected on test labels, in the study's order."""
        return self.matrix(leaked=True)

    @cached_property
    def all_rows(self) -> pd.DataFrame:
        """The unbiased rows in their order, then the leaked ones, all with their marks."""
        return pd.concat(
            [self.unbiased.rename(columns=self.shown), self.leaked.add_suffix(LEAK_MARK)], axis=1
        )

    @cached_property
    def sweeps(self) -> dict[str, list[str]]:
        """The unbiased titles of each method that has several, the best first."""
        sweeps: dict[str, list[str]] = {}
        for title in self.unbiased:
            sweeps.setdefault(self.series[title].name, []).append(title)
        return {name: titles for name, titles in sweeps.items() if len(titles) > 1}

    @cached_property
    def leading(self) -> list[str]:
        """The unbiased titles, with only the best value of each sweep."""
        beaten = {title for titles in self.sweeps.values() for title in titles[1:]}
        return [title for title in self.unbiased if title not in beaten]

    def is_best_of_sweep(self, title: str) -> bool:
        """Whether it is the best of a sweep, which could only be known after scoring."""
        return any(title == titles[0] for titles in self.sweeps.values())

    def shown(self, title: str) -> str:
        """The title as it is shown: with a dagger if it is the best of a sweep."""
        return title + SWEEP_MARK if self.is_best_of_sweep(title) else title

    def baseline_of(self, title: str) -> str | None:
        """The unbiased row that has the baseline's recipe with this method's settings."""
        baseline = self.baselines.get(title)
        if not (baseline and baseline.method):
            return None
        name, params = baseline.method
        other = self.titles[name, params]
        return other if other in self.unbiased else None

    def alone_is_calibrated(self, title: str, other: str) -> bool:
        """Whether only the first of two methods reads the calibration labels."""
        if not self.size:
            return False
        return self.series[title].reads_calibration and not self.series[other].reads_calibration

    def sessions_in_order(self, order: str) -> str:
        """The scored sessions with this order of trials, in words; empty if there are none."""
        scored = set(zip(self.scores["target"], self.scores["session"], strict=True))
        count = sum(
            self.dataset.checks[subject].get("order", {}).get(session) == order
            for subject, session in scored
        )
        if count == len(scored):
            return "every scored session"
        return f"{count} of the {len(scored)} scored sessions" if count else ""

    @property
    def all_checks(self) -> dict[str, Any]:
        """By subject, including those of the source data sets."""
        datasets = [self.dataset, *self.source_datasets]
        return {name: subject for each in datasets for name, subject in each.checks.items()}

    @property
    def n_other_subjects(self) -> int:
        """How many subjects of its own data set are sources for a target."""
        return len(self.subjects) - 1 if self.settings["transfer"] == "subjects" else 0

    @property
    def source_dataset_names(self) -> str:
        """The source data sets, in words."""
        return in_words(f"{dataset.name} ({dataset.size})" for dataset in self.source_datasets)

    def is_interpolated(self, source: Dataset) -> bool:
        """A source whose subjects have all of the targets' electrodes is taken as recorded."""
        wanted = set(self.dataset.used_channels)
        lacking = any(wanted - set(source.checks[name]["channels"]) for name in source.subjects)
        return self.settings["montage"] == "interpolate" and lacking

    def caption(self, *parts: str, leaked: bool = False) -> str:
        """The parts, then what the marks on titles mean, then the data. `leaked` rows are shown."""
        return sentences(
            *parts,
            BALANCED_NOTE if self.unequal_classes else "",
            SWEEP_NOTE if self.sweeps else "",
            LEAK_NOTE if leaked and self.scores["leaked"].any() else "",
            self.data,
        )

    @property
    def data(self) -> str:
        """For the end of every caption."""
        text = f"Data: {self.dataset.size}"
        if self.source_datasets:
            text += f"; source data from {self.source_dataset_names}"
        return f"{text}."

    @property
    def at_size(self) -> str:
        """The reported calibration size, in words."""
        return f"with {self.size} calibration trials" if self.size else "without calibration trials"

    @property
    def conditions(self) -> str:
        """What an accuracy must not be quoted without."""
        if not self.settings["online"]:
            return self.at_size
        if shuffled := self.sessions_in_order("shuffled"):
            return f"{self.at_size}, online (in a random order in {shuffled})"
        return f"{self.at_size}, online"

    @property
    def setting(self) -> str:
        """Experiments with the same setting are set side by side."""
        transfer, split = self.settings["transfer"], self.settings["split"]
        protocol = f"{_TRANSFER[transfer]} transfer"
        if self.source_datasets and transfer != "datasets":
            protocol = f"{_TRANSFER[transfer]} and cross-dataset transfer"
        elif transfer == "subjects":
            protocol += " (leave-one-subject-out)"
        elif split == "kfold":
            protocol = f"{self.settings['folds']}-fold cross-validation within sessions"
        elif split == "time":
            protocol = "transfer between the halves of a session"
            if shuffled := self.sessions_in_order("shuffled"):
                protocol += f" (random halves in {shuffled})"
        return f"{protocol} {self.conditions}"


def read_confound_checks(results: Results) -> list[dict[str, Any]]:
    """What each confound check found. There are none if the study turned them off."""
    path = results.folder / "confounds.json"
    if not results.settings["confounds"] or not path.exists():
        return []
    return list(read_json(path)["controls"])


def _predictions_like(path: Path, score: pd.Series, subjects: list[str]) -> pd.DataFrame:
    """All subjects' predictions with the method, selection and calibration size of one `score`."""
    same = ["method", "params", "selection"]
    parts, unseen = [], set(subjects)
    with pd.read_csv(path, chunksize=_ROWS_AT_A_TIME, **_AS_TEXT) as chunks:
        for chunk in chunks:
            rows = chunk[(chunk[same] == score[same]).all(axis=1)]
            # The rest of the file, which may be millions of rows, is of other methods.
            if not unseen and not (chunk["method"] == score["method"]).any():
                break
            parts.append(rows[rows["calibration"] == score["calibration"]])
            unseen -= set(parts[-1]["target"])
    return pd.concat(parts)
