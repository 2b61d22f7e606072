"""The simulated recordings show what real motor imagery does."""

import numpy as np
from scipy.signal import welch

from mitransfer.datasets.simulator import Design, simulate
from mitransfer.preprocessing.filters import band_pass
from support.running import HANDS, percent, run_jobs, study_of, table


def test_simulated_imagery_weakens_the_rhythms_over_the_imagined_parts():
    classes = [*HANDS, "feet", "left_hand_feet", "rest"]
    recording = simulate(Design(classes, 40, ["C3", "C4", "Cz", "Fp1"], 128, 4, 2), 0, "01", "1")
    signal, cues = recording.get_data(), recording.annotations
    for band in ([8, 14], [17, 26]):
        filtered = band_pass(signal, 128, band, "butterworth", 5)
        trials = np.log(
            [filtered[:, round(t * 128) + 100 :][:, :380].var(axis=1) for t in cues.onset]
        )
        change = {
            c: trials[cues.description == c].mean(axis=0)
            - trials[cues.description == "rest"].mean(axis=0)
            for c in classes
        }
        assert change["left_hand"][1] < min(-0.1, change["left_hand"][0])
        assert change["right_hand"][0] < min(-0.1, change["right_hand"][1])
        assert change["feet"][2] < -0.1
        assert change["left_hand_feet"][[1, 2]].max() < -0.1
    hertz, power = welch(signal[0], 128, nperseg=256)
    assert power[hertz == 2] > 4 * power[hertz == 40]
    assert np.corrcoef(signal[3], signal[4])[0, 1] > 0.7 > np.corrcoef(signal[0], signal[4])[0, 1]


def test_the_simulation_tells_methods_and_subjects_apart():
    run_jobs(study_of({"simulated": {"subjects": 8}}, methods=["SCM", "RA"]))
    scores = table()
    assert percent(scores)["SCM"] + 5 < percent(scores)["RA"] < 90
    aligned = scores[scores.method == "RA"].set_index("target").accuracy
    assert aligned[["04", "08"]].mean() < 0.65 < 0.85 < aligned.max()
