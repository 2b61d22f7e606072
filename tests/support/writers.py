"""One recording, saved in each way that labs save them. Each writer returns the data set's keys."""

import struct
from pathlib import Path

import hdf5storage
import mne
import mne_bids
import numpy as np
import pandas as pd
from scipy.io import savemat

CODES = {"left_hand": 769, "right_hand": 770}
BY_CODE = {"events": CODES}


def cues(raw):
    notes = raw.annotations
    samples = np.rint(notes.onset * raw.info["sfreq"]).astype(int)
    return samples, np.array([CODES[name] for name in notes.description])


def pulses(raw):
    trigger = np.zeros(raw.n_times)
    trigger[cues(raw)[0]] = cues(raw)[1]
    return trigger


def microvolts(raw):
    return raw.get_data("eeg") * 1e6


def trials(raw):
    return np.array([microvolts(raw)[:, cue - 128 : cue + 512] for cue in cues(raw)[0]])


def fif(raw):
    raw.save("a_raw.fif", verbose="error")
    return {"files": "a_raw.fif"}


def cropped_fif_with_a_stim_channel(raw):
    info = mne.create_info(["STI 014"], raw.info["sfreq"], "stim")
    raw.add_channels([mne.io.RawArray(pulses(raw)[None], info, verbose="error")], True)
    return {**fif(raw.set_annotations(None).crop(0.5)), **BY_CODE}


def fif_epochs(raw):
    epochs = mne.Epochs(raw, tmin=-1, tmax=4, baseline=None, verbose="error")
    epochs.save("a-epo.fif", verbose="error")
    return {"files": "a-epo.fif"}


def exported(raw, name):
    raw.export(name, verbose="error")
    return {"files": name}


def edf(raw):
    return exported(raw.rename_channels({"C3": "C3..", "C4": "EEG-C4", "Cz": "cz"}), "a.edf")


def bdf(raw):
    return exported(raw, "a.bdf")


def eeglab(raw):
    return exported(raw, "a.set")


def brainvision(raw):
    raw.annotations.rename({"left_hand": "Stimulus/S  1", "right_hand": "Stimulus/S  2"})
    return {**exported(raw, "a.vhdr"), "events": {"left_hand": 1, "right_hand": "s  2"}}


def bids(raw):
    exported(raw, "a.vhdr")
    place = mne_bids.BIDSPath(subject="01", task="imagery", root="bids", datatype="eeg")
    options = {"allow_preload": True, "format": "BrainVision", "verbose": "error"}
    mne_bids.write_raw_bids(raw, place, event_id=CODES, **options)
    return {"bids": "bids"}


def bids_by_value(raw):
    return {**bids(raw), **BY_CODE}


def gdf(raw):
    """Version 1.25, with float samples in one record and a table of events."""
    data, (samples, codes), n = microvolts(raw), cues(raw), 4
    head = b"GDF 1.25" + b"X X".ljust(80) + b" " * 80 + b"2020010100000000"
    head += struct.pack("<q44xqIII", 256 * (n + 1), data.shape[1] // 128, 1, 1, n)
    head += b"".join(name.encode().ljust(16) for name in raw.ch_names[:n]) + b" " * 80 * n
    head += b"uV      " * n + np.repeat([-1000.0, 1000.0], n).tobytes()
    head += np.repeat(np.int64([-1000, 1000]), n).tobytes() + b" " * 80 * n
    head += np.repeat(np.int32([128, 16]), n).tobytes() + bytes(32 * n)
    records = np.float32(data).reshape(n, -1, 128).swapaxes(0, 1).tobytes()
    events = struct.pack("<BHBI", 1, 128, 0, len(codes))
    events += np.uint32(samples + 1).tobytes() + np.uint16(codes).tobytes()
    Path("a.gdf").write_bytes(head + records + events)
    return {"files": "a.gdf", **BY_CODE}


def xdf(raw):
    def chunk(tag, content):
        return struct.pack("<BIH", 4, len(content) + 2, tag) + content

    def stream(number, kind, form, rate, names, times, values):
        labels = "".join(f"<channel><label>{name}</label></channel>" for name in names)
        about = (
            f"<info><name>{kind}</name><type>{kind}</type><channel_format>{form}</channel_format>"
            f"<channel_count>{len(names)}</channel_count><nominal_srate>{rate}</nominal_srate>"
            f"<desc><channels>{labels}</channels></desc></info>"
        )
        rows = b"".join(
            struct.pack("<Bd", 8, 900 + t) + v for t, v in zip(times, values, strict=True)
        )
        own = struct.pack("<I", number)
        counted = own + struct.pack("<BI", 4, len(times)) + rows
        return chunk(2, own + about.encode()) + chunk(3, counted) + chunk(6, own + b"<info/>")

    samples = [row.tobytes() for row in np.float32(microvolts(raw).T)]
    markers = [b"\x01\x05%.1f" % code for code in cues(raw)[1]]
    Path("a.xdf").write_bytes(
        b"XDF:"
        + chunk(1, b"<info><version>1.0</version></info>")
        + stream(1, "Markers", "string", 0, ["cue"], raw.annotations.onset, markers)
        + stream(2, "Motion", "float32", 128, list("wxyz"), raw.times[:9], samples[:9])
        + stream(3, "EEG", "float32", 128, raw.ch_names[:4], raw.times, samples)
    )
    return {"files": "a.xdf", **BY_CODE}


def _nested(raw):
    names = np.array(raw.ch_names[:4], dtype=object)
    return {
        "exp": {"eeg": {"data": trials(raw).T, "fs": 128.0, "ch_names": names}, "y": cues(raw)[1]}
    }


def matlab_5(raw):
    savemat("a.mat", _nested(raw))
    return {"files": "a.mat", "axes": ["time", "channel", "trial"], "tmin": -1, **BY_CODE}


def matlab_73(raw):
    keys = matlab_5(raw)
    hdf5storage.savemat("b.mat", _nested(raw), store_python_metadata=False)
    return {**keys, "files": "b.mat"}


def matlab_with_a_biosig_header(raw):
    samples, codes = cues(raw)
    names = np.array(raw.ch_names[:4], dtype=object)
    savemat("s.mat", {"s": microvolts(raw).T})
    savemat(
        "h.mat",
        {"HDR": {"SampleRate": 128, "Label": names, "EVENT": {"POS": samples + 1, "TYP": codes}}},
    )
    return {"files": "s.mat", "header": "h.mat", **BY_CODE}


def npz_epochs(raw):
    labels = np.array(list(raw.annotations.description))
    np.savez(
        "a.npz", epochs=trials(raw), labels=labels, ch_names=raw.ch_names[:4], sfreq=128, tmin=-1
    )
    return {"files": "a.npz"}


def npz_covariances(raw):
    matrices = [np.cov(trial[:, 192:576] * 1e-6) for trial in trials(raw)]
    np.savez("a.npz", covariances=matrices, labels=cues(raw)[1] * 1.0, ch_names=raw.ch_names[:4])
    return {"files": "a.npz", **BY_CODE}


def frame(raw):
    columns = dict(zip(raw.ch_names, microvolts(raw).round(4), strict=False))
    return pd.DataFrame({"Time": raw.times, **columns})


def csv(raw):
    words = np.full(raw.n_times, "rest", dtype=object)
    for start, name in zip(cues(raw)[0], raw.annotations.description, strict=True):
        words[start : start + 512] = name.upper()
    frame(raw).assign(Task=words).to_csv("a.csv", index=False)
    return {"files": "a.csv"}


def csv_with_a_table_of_events(raw):
    frame(raw).to_csv("a.csv", index=False)
    notes = raw.annotations
    events = pd.DataFrame({"onset": notes.onset, "duration": 4.5, "trial_type": notes.description})
    events.to_csv("a_events.csv", index=False)
    return {"files": "a.csv"}


def openbci_without_a_header(raw):
    counter, motion = (
        np.arange(raw.n_times) % 256,
        np.random.default_rng(0).normal(size=raw.n_times),
    )
    rows = np.column_stack([counter, microvolts(raw).T, motion])
    about = "OpenBCI Raw EEG Data\nNumber of channels = 4\nSample Rate = 128.0 Hz"
    np.savetxt("a.txt", rows, "%.4f", ", ", header=about, comments="%")
    pd.DataFrame({"sample": cues(raw)[0], "code": cues(raw)[1]}).to_csv("cues.tsv", sep="\t")
    return {"files": "a.txt", "events_table": "cues.tsv", "ch_names": raw.ch_names[:4], **BY_CODE}


def tsv_whose_trigger_looks_like_a_channel(raw):
    table = frame(raw).assign(Time=1.6e12 + 1000 * raw.times, Ch5=pulses(raw))
    table.to_csv("a.tsv", sep="\t")
    return {"files": "a.tsv", **BY_CODE}


WRITERS = [
    *(fif, cropped_fif_with_a_stim_channel, fif_epochs, edf, bdf, gdf, eeglab, brainvision),
    *(bids, bids_by_value, xdf, matlab_5, matlab_73, matlab_with_a_biosig_header),
    *(npz_epochs, npz_covariances, csv, csv_with_a_table_of_events, openbci_without_a_header),
    tsv_whose_trigger_looks_like_a_channel,
]
