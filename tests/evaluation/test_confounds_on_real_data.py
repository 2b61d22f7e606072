"""The controls on real recordings."""

from support.running import controls_of, study_of


def test_people_in_physionet_look_at_the_cue_which_comes_in_pairs(data):
    dataset = {
        "files": f"{data}/physionet/MNE-eegbci-data/files/eegmmidb/1.0.0/"
        "S{subject}/S{subject}R{run}.edf",
        "runs": [4, 8, 12],
        "events": {"left_hand": "T1", "right_hand": "T2"},
        "channels": ["C3", "C4"],
    }
    controls = controls_of(study_of(dataset))
    assert {name for name in controls if controls[name]["above_chance"]} == {"eyes", "order"}
    assert controls["eyes"]["accuracy"] > 0.75
