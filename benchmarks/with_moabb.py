"""A reference for whole runs: MOABB's cross-subject evaluation of SCM and CSP on the same files."""

import json
import sys
from pathlib import Path
from typing import Any

import mne
import numpy as np
from moabb.datasets.base import BaseDataset
from moabb.evaluations import CrossSubjectEvaluation
from moabb.paradigms import LeftRightImagery
from numpy.typing import NDArray as Array
from pyriemann.classification import MDM
from pyriemann.estimation import Covariances
from scipy.linalg import eigh
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.pipeline import make_pipeline


class Files(BaseDataset):
    def __init__(self, files: list[list[str]]) -> None:
        events = {"left_hand": 1, "right_hand": 2}
        super().__init__(list(range(1, len(files) + 1)), 1, events, "Files", [0, 4], "imagery")
        self.files = files

    def _get_single_subject_data(self, subject: int) -> dict[str, Any]:
        runs = [mne.io.read_raw(path, preload=True) for path in self.data_path(subject)]
        for raw in runs:
            if "T1" in raw.annotations.description:
                raw.annotations.rename({"T1": "left_hand", "T2": "right_hand"})
        return {"0": {str(run): raw for run, raw in enumerate(runs)}}

    def data_path(self, subject: int, *_: Any, **__: Any) -> list[str]:
        return self.files[subject - 1]


class PairedCSP(TransformerMixin, BaseEstimator):
    """Three filters from each end, as in the papers."""

    def fit(self, matrices: Array, labels: Array) -> "PairedCSP":
        first, second = (matrices[labels == label].mean(axis=0) for label in np.unique(labels))
        self.filters_ = eigh(first, first + second)[1][:, [0, 1, 2, -3, -2, -1]]
        return self

    def transform(self, matrices: Array) -> Array:
        return np.log(np.diagonal(self.filters_.T @ matrices @ self.filters_, 0, 1, 2))


if __name__ == "__main__":
    files, last = json.loads(Path(sys.argv[1]).read_text())
    paradigm = LeftRightImagery(fmin=8, fmax=30, tmin=0.5, tmax=last, scorer="accuracy")
    evaluation = CrossSubjectEvaluation(
        paradigm=paradigm, datasets=[Files(files)], overwrite=True, hdf5_path="moabb"
    )
    pipelines = {
        "CSP": make_pipeline(Covariances("cov"), PairedCSP(), LinearDiscriminantAnalysis()),
        "SCM": make_pipeline(Covariances("cov"), MDM()),
    }
    evaluation.process(pipelines).to_csv(sys.argv[2])
