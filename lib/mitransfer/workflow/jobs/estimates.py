"""The time and memory that each rule's jobs are expected to take, from the shape of the data.

A time is that of one job on one core, with the libraries imported, nothing memoised and no margin.
Memory is the peak above an idle worker, and errs on the high side. Neither enters a digest.
`benchmarks/measure_costs.py` compares both with measurements.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, TypedDict

from mitransfer.datasets.shapes import Shape
from mitransfer.methods.costs import Work, cost_of
from mitransfer.methods.precomputation import Precomputation
from mitransfer.methods.recipes import Recipe
from mitransfer.study.schema import Experiment
from mitransfer.workflow.jobs.descriptions import may_learn

_BYTES_A_SECOND = 2e6  # assumed of a data set's host
# A learning curve has about so many points, and its average one takes this share of the trials.
_CURVE_POINTS, _CURVE_REPEATS, _CURVE_SHARE = 8, 10, 0.3
_VIEW_POINTS = 550


class Estimate(TypedDict):
    """The fields of a `Job` that say what it costs."""

    minutes: float
    megabytes: float


def estimate(seconds: float = 0, megabytes: float = 0) -> Estimate:
    """With what even the smallest job takes to read and write its files."""
    return {"minutes": (0.02 + seconds) / 60, "megabytes": 20 + megabytes}


def download(shape: Shape) -> Estimate:
    """The files are read once they are there."""
    values = shape.sessions_read * shape.session_values
    return estimate(4 * values / _BYTES_A_SECOND, 24e-6 * values)


def simulate(shape: Shape) -> Estimate:
    """Of one session. The sources of the background cost as much as many channels.

    The time of its Fourier transforms varies threefold with the factors of the session's length.
    """
    values = replace(shape, channels=shape.channels + 80).session_values
    return estimate(1.05e-7 * values, 19e-6 * values)


def epochs(shape: Shape, ica: bool) -> Estimate:
    """One session at a time is filtered in double precision, and the epochs of all are kept."""
    read = shape.sessions_read * shape.session_values
    held = (48 if ica else 20) * shape.session_values + 4 * shape.values + 16 * read
    return estimate((3e-7 if ica else 6e-8) * shape.values + 2e-8 * read, 1e-6 * held)


def covariances(shape: Shape, classes: int) -> Estimate:
    """Most of the time goes into each session's reference matrices."""
    entries = shape.sessions * shape.trials_of(classes) * shape.channels**2
    return estimate(7e-7 * entries + 4e-9 * shape.values, 90e-6 * entries + 4e-6 * shape.values)


def control_features(shape: Shape) -> Estimate:
    """The recordings are read again, as for the epochs, and a few channels are filtered."""
    seconds = 3.5e-8 * shape.values + 2e-8 * shape.sessions_read * shape.session_values
    return estimate(seconds, epochs(shape, ica=False)["megabytes"])


def embed() -> Estimate:
    """A view has a few hundred points at most."""
    return estimate(0.9, 50)


def report(predictions: int) -> Estimate:
    """The page, from the experiments' finished sections."""
    return estimate(0.3 + 2e-4 * predictions, 100 + predictions / 10)


class _Size(NamedTuple):
    """Of the subjects of one data set, in an experiment's classes."""

    subjects: int
    trials: float
    entries: float  # of their covariance matrices

    @classmethod
    def of(cls, shapes: Sequence[Shape], classes: int) -> "_Size":
        trials = [shape.sessions * shape.trials_of(classes) for shape in shapes]
        entries = (count * shape.channels**2 for count, shape in zip(trials, shapes, strict=True))
        return cls(len(shapes), sum(trials), sum(entries))


class Estimates:
    """Those of one experiment's jobs. Every target counts as the largest."""

    def __init__(
        self, experiment: Experiment, targets: Sequence[Shape], others: Sequence[Shape]
    ) -> None:
        """`others` are the subjects of its source data sets."""
        self._experiment, classes = experiment, len(experiment.classes)
        self._shape = shape = max(targets, key=lambda each: each.values)
        self._targets, self._others = _Size.of(targets, classes), _Size.of(others, classes)
        self._entries = self._targets.entries + self._others.entries
        channels = shape.channels
        if experiment.montage == "common":
            channels = min([channels, *(each.channels for each in others)])
        start, end = experiment.window
        trials = shape.trials_of(classes)
        self._session = Work(1, trials, trials, classes, channels, end - start, shape.sfreq)
        self._splits, work = self._split()
        matrices = 2 if experiment.rest else 1  # of each trial
        self._work = replace(work, loaded=matrices * work.loaded)
        largest = _Size.of([shape], classes).entries
        self._cohort_megabytes = 1e-6 * matrices * (13 * self._entries + 50 * largest)

    def _split(self) -> tuple[float, Work]:
        """The number of a target's splits, and the sizes of one."""
        experiment, sessions, one = self._experiment, self._shape.sessions, self._session
        splits, own = sessions, sessions * one.target
        if experiment.transfer in ("subjects", "datasets"):
            subjects, trials, entries = self._others
            if experiment.transfer == "subjects":
                subjects += self._targets.subjects - 1
                trials += self._targets.trials - own
                entries = self._entries
            work = replace(one, subjects=max(1, subjects), sources=max(1, trials))
            return splits, replace(work, loaded=max(entries / one.channels**2, trials + own))
        if experiment.transfer == "tasks":
            # A class of both tasks gives half of its trials to each.
            both = set(experiment.classes) & set(experiment.source_classes or ())
            share = 1 - len(both) / (2 * one.classes)
            return splits, replace(
                one, sources=share * own, target=share * one.target, loaded=2 * own
            )
        if experiment.split == "time":
            half = one.target / 2
            return splits, replace(one, sources=half, target=half, distinct=splits, loaded=2 * own)
        if experiment.split == "kfold":
            splits *= experiment.folds
            loaded = own * (1 + experiment.folds / 2)
            sources = one.target * (1 - 1 / experiment.folds)
            return splits, replace(one, sources=sources, distinct=splits, loaded=loaded)
        given = len(experiment.source_sessions or [None])
        return max(1, sessions - given), replace(one, sources=given * one.target, loaded=own)

    def _draws(self) -> list[int]:
        """How many there are of each of the numbers of calibration trials."""
        experiment = self._experiment
        each = experiment.calibration_folds * (1 if experiment.online else experiment.repeats)
        return [each if size else 1 for size in experiment.calibration]

    def prediction(self, recipe: Recipe, shared: Precomputation | None = None) -> Estimate:
        """With `shared`, the job starts from the cohort's sufficient statistics."""
        experiment, draws = self._experiment, self._draws()
        sizes = experiment.calibration
        calibration = sum(n * size for n, size in zip(draws, sizes, strict=True)) / sum(draws)
        parts = len(experiment.unlabelled or ()) * max(sum(draws), experiment.repeats)
        calls: float = sum(draws) if may_learn(recipe) or recipe.search or experiment.online else 1
        if experiment.oracle and recipe.search:
            calls *= 1.5  # Three selections of a draw share most of their work.
        calls += parts + experiment.online
        work = replace(
            self._work,
            calibration=calibration,
            calls=self._splits * calls,
            targets=self._splits * (1 + parts),
            scores_on_sources=0 in sizes and recipe.search == "settings",
            online=experiment.online,
        )
        return self._of_method(recipe, work, shared)

    def _of_method(self, recipe: Recipe, work: Work, shared: Precomputation | None) -> Estimate:
        seconds, megabytes = cost_of(recipe.uses, work, shared)
        # A subject's file of epochs has the trials of all its classes.
        return estimate(seconds, megabytes + recipe.needs_signal * 3e-6 * self._shape.values)

    def view(self, recipe: Recipe | None) -> Estimate:
        """One run of a method, or with None the spectra of the recordings."""
        largest = max(self._experiment.calibration)
        work = replace(self._work, calibration=largest, distinct=1, scores_on_sources=not largest)
        if recipe:
            return self._of_method(recipe, work, None)
        seconds, megabytes = cost_of((), work)
        samples = work.target * work.channels * work.seconds * work.sfreq
        entries = min(_VIEW_POINTS, work.sources + work.target) * work.channels**2
        megabytes += 1e-6 * (25 * samples + 45 * entries + 3 * self._shape.values)
        return estimate(seconds + 8e-8 * samples + 1.5e-7 * entries, megabytes)

    def own_curve(self, recipe: Recipe) -> Estimate:
        """A method without sources, on ever more calibration trials."""
        experiment, sessions, trials = self._experiment, self._shape.sessions, self._work.target
        draws = _CURVE_POINTS * (2 if experiment.online else _CURVE_REPEATS)
        work = replace(
            self._session,
            target=trials,
            calibration=_CURVE_SHARE * trials,
            calls=(sessions if experiment.split else self._splits) * draws,
            loaded=2 * sessions * self._session.target,
        )
        return estimate(*cost_of(recipe.uses, work))

    def check(self) -> Estimate:
        """Every subject's covariances are read. Finding the common channels takes as long."""
        return estimate(2e-8 * self._entries, self._cohort_megabytes)

    def contribution(self, stages: Recipe) -> Estimate:
        """One subject's sessions go through these stages."""
        trials = self._shape.sessions * self._session.target
        work = replace(self._session, sources=trials, target=0, loaded=trials)
        return estimate(*cost_of(stages.uses, work))

    def total(self, shared: Precomputation) -> Estimate:
        """All contributions go through the stages that pool them, if there are any."""
        if not shared.pooling.uses:
            return estimate()
        uses = (*shared.per_session.uses, *shared.pooling.uses)
        return estimate(*cost_of(uses, self._work, shared, total=True))

    def confounds(self) -> Estimate:
        """Each check fits a regression for each split of each target."""
        targets, work = self._targets, self._work
        fits = targets.subjects * self._splits
        seconds = fits * (0.01 + 1e-7 * work.sources * work.channels + 3e-4 * sum(self._draws()))
        return estimate(seconds + 4e-8 * targets.entries, self._cohort_megabytes)

    def _rows(self, variants: int) -> float:
        """The predicted trials in the table of predictions."""
        experiment = self._experiment
        draws = sum(self._draws()) * (1 + len(experiment.unlabelled or ()))
        return variants * draws * self._targets.trials

    def score(self, variants: int) -> Estimate:
        """Every prediction is read, and every predicted trial is written."""
        predictions = variants * self._targets.subjects
        return estimate(5e-4 * predictions + 1.2e-6 * self._rows(variants), predictions / 100)

    def labels_saved(self, variants: int) -> Estimate:
        """From the table of scores."""
        return estimate(0.002 * variants * len(self._experiment.calibration), 20)

    def figures(self, variants: int) -> Estimate:
        """Drawing takes most of the time."""
        predictions = variants * self._targets.subjects
        return estimate(4 + 0.1 * variants + 0.003 * predictions, 150 + 2e-4 * self._rows(variants))
