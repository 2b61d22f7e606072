"""The real recordings, as data sets of a study."""

PHYSIONET = "physionet/MNE-eegbci-data/files/eegmmidb/1.0.0/S{subject}/S{subject}R{run}.edf"


def datasets(data):
    return {
        "wide": {"files": f"{data}/iv2a-8-35/sub-{{subject}}_ses-{{session}}.npz", "sessions": "T"},
        "days": {"files": f"{data}/iv2a-8-35/sub-{{subject}}_ses-{{session}}.npz"},
        "narrow": {"files": f"{data}/iv2a-10-30/sub-{{subject}}_ses-{{session}}.npz"},
        "physionet": {
            "files": f"{data}/{PHYSIONET}",
            "runs": [4, 8, 12],
            "events": {"left_hand": "T1", "right_hand": "T2"},
        },
    }


MOTOR = ["FC3", "FC4", "C5", "C3", "C1", "Cz", "C2", "C4", "C6", "CP3", "CP4"]
