"""What the report says of source data sets, on small simulated studies."""

from pathlib import Path

import numpy as np

from mitransfer.report.figures.montages import montages
from mitransfer.report.tables.checks import recordings
from mitransfer.report.text.answer import result_paragraph
from mitransfer.report.text.paragraph import methods_paragraph
from support.reports import first_results, says
from support.running import HANDS, run_jobs, study_of

HEADSET = ["C3", "Cz", "C4", "Pz"]


def simulated(subjects, channels, **keys):
    return {"simulated": {"subjects": subjects, "trials": 8, "channels": channels}, **keys}


def covariance_files(subjects, channels):
    for subject in range(1, subjects + 1):
        trials = np.random.default_rng(subject).normal(0, 1e-5, (16, len(channels), 50))
        covariances = trials @ trials.swapaxes(1, 2) / 50
        np.savez(f"s{subject}.npz", covariances=covariances, labels=HANDS * 8, ch_names=channels)
    return {"files": "s{subject}.npz"}


def results_of(target, sources, until="score", **experiment):
    study = study_of(target, source_datasets=list(sources), **experiment)
    study["datasets"] |= sources
    return first_results(run_jobs({**study, "figures": {"embeddings": False}}, until))


def heads(results):
    (plot,) = montages(results)
    return [axis.get_title().replace("\n", ", ") for axis in plot.figure.axes]


def test_the_page_of_one_target_names_the_source_data_set():
    public = simulated(2, ["FC3", "C3", "Cz", "C4", "FC4"], band=[9, 26], window=[1, 3])
    results = results_of(
        covariance_files(1, HEADSET), {"public": public}, "report", transfer="datasets"
    )
    origin = "from public (simulated data, 2 subjects)"
    says(result_paragraph(results), f"All sources came {origin}")
    says(results.data, "1 subject;", origin)
    says(
        methods_paragraph(results),
        "The EEG of public was band-passed from 9 to 26 Hz by a zero-phase",
        "cut from 1 to 3 s",
        "The subject was the target, with the subjects of public as the only sources.",
        "given 3 channels",
        never=["interpolation"],
    )
    assert [row[0].split("/")[0] for row in next(recordings(results)).rows[1:]] == ["public"] * 2
    assert heads(results) == [
        "Target: data, 3 of 4 channels used",
        "Source: public, 3 of 5 channels used",
    ]
    page = Path("results/report.html").read_text(encoding="utf-8")
    says(page, "simulated sources", "Montages", "Cross-dataset transfer")


def test_only_sources_that_lack_an_electrode_are_called_interpolated():
    sources = {
        "small": covariance_files(2, ["C1", "Cz", "C2"]),
        "large": simulated(1, ["Fz", *HEADSET], window=[1, 3]),
    }
    results = results_of(simulated(2, HEADSET), sources, montage="interpolate")
    says(result_paragraph(results), "Further sources came from small (")
    says(results.setting, "cross-subject and cross-dataset transfer")
    says(
        methods_paragraph(results),
        "the covariance matrices of small",
        "The EEG of large was band-passed from 8 to 30 Hz and cut from 1 to 3 s",
        "Trials of small (3 channels) were mapped",
        "covariances of small were regularised",
        "electrodes were recorded in large.",
        "the other and the subjects of small and large as sources",
    )
    assert heads(results)[1:] == [
        "Source: small, 3 of 3 channels used",
        "Source: large, 4 of 5 channels used",
    ]


def test_a_source_data_set_with_matrices_and_signals_is_said_to_have_both():
    cap = covariance_files(1, HEADSET)
    signal = np.random.default_rng(0).normal(0, 1e-5, (16, len(HEADSET), 512))
    np.savez("s2.npz", epochs=signal, labels=HANDS * 8, ch_names=HEADSET, sfreq=128, tmin=0)
    results = results_of(simulated(1, HEADSET), {"cap": cap}, transfer="datasets")
    assert "The EEG of its other files was band-passed" in str(methods_paragraph(results))
