"""Text recordings in vendors' layouts, trials one below another, and tables of cues."""

from datetime import datetime, time
from pathlib import Path

import mne
import numpy as np
import openpyxl
import pandas as pd
import pytest

from mitransfer import InputError
from mitransfer.io.events.event_tables import add_event_table
from mitransfer.io.recording import NO_RATE, Reading, Recording
from mitransfer.io.tables.reader import read_table_recording

UNIX = 1_700_000_000
START = datetime(2023, 11, 14, 22, 13, 20)
ROWS = np.arange(3000)


def noise(rows, columns=2):
    return np.random.default_rng(0).normal(size=(rows, columns)).round(3)


def read(text, **keys):
    Path("a.csv").write_text(text)
    return read_table_recording(Path("a.csv"), Reading(**keys))


def table(**columns):
    rows = len(next(iter(columns.values())))
    return pd.DataFrame(noise(rows), columns=["C3", "C4"]).assign(**columns).to_csv(index=False)


def bare(*columns, sep=","):
    return pd.DataFrame(np.column_stack(columns)).to_csv(index=False, header=False, sep=sep)


def cues(recording, place):
    found = recording.cues[place]
    return list(zip(found.onsets.tolist(), found.markers, strict=True))


def epochs():
    events = np.column_stack([1000 * np.arange(1, 6), [0] * 5, [1, 1, 2, 2, 1]])
    info = mne.create_info(["C3", "C4"], 128, "eeg")
    data = noise(5 * 384).reshape(5, 2, 384) * 1e-6
    return mne.EpochsArray(data, info, events, -1, {"left": 1, "right": 2}).drop([2])


@pytest.mark.parametrize("time_format", [None, "ms"])
@pytest.mark.parametrize("dropped", [[], ["epoch"]])
@pytest.mark.parametrize("index", [False, True])
def test_mne_data_frames_are_ready_cut(time_format, dropped, index):
    frame = epochs().to_data_frame(time_format=time_format).drop(columns=dropped)
    found = read(frame.to_csv(index=index))
    assert (found.form, found.sfreq, found.tmin) == ("epochs", 128, -1)
    assert found.cues["condition"].markers == ["left", "left", "right", "left"]
    np.testing.assert_allclose(found.data[:, -2:], epochs().get_data() * 1e6)


def test_long_format_is_refused():
    with pytest.raises(InputError, match="a column for each channel"):
        read(epochs().to_data_frame(long_format=True).to_csv())


def test_a_named_trial_column_and_a_class_in_numbers():
    text = table(take=ROWS // 750, hand=np.repeat([1, 1, 2, 1], 750))
    found = read(text, sfreq=250, columns={"trial": "take"}, unlabelled="?")
    assert found.data.shape == (4, 4, 750)
    assert found.kinds == ["eeg", "eeg", "misc", "misc"]
    assert found.cues["hand"].markers == ["1", "1", "2", "1"]


def test_a_short_trial_is_padded_and_not_shifted():
    times = np.r_[ROWS[:500], ROWS[100:500], ROWS[:500]] / 250 - 1
    found = read(table(time=times, label=np.repeat(list("aba"), [500, 400, 500])))
    assert found.tmin == -1
    assert np.isnan(found.data[:, 0]).sum(axis=1).tolist() == [0, 100, 0]
    assert found.data[1, 0, 250] == noise(1400)[650, 0]


def test_trial_numbers_part_equal_labels_on_a_running_clock():
    found = read(table(time=ROWS / 250, trial=ROWS // 1000, label=np.repeat(list("aab"), 1000)))
    assert cues(found, "label") == [(0, "a"), (1000, "a"), (2000, "b")]


def test_only_a_single_trial_takes_tmin_from_its_time():
    assert read(table(time=ROWS[:1000] / 250 - 1)).tmin == -1
    assert read(table(time=ROWS / 250 - 1, marker=ROWS == 500)).tmin == 0


@pytest.mark.parametrize(
    "times",
    [
        ROWS,
        ROWS + 501,
        3 * ROWS,
        ROWS / 10,
        UNIX + ROWS // 250,
        UNIX + ROWS // 10 / 23.27,
        ROWS / 232.7,
    ],
)
def test_a_column_that_is_no_amplifiers_clock_gives_no_rate(times):
    with pytest.raises(InputError, match=NO_RATE):
        read(table(time=times))
    assert read(table(time=times), sfreq=250).sfreq == 250


@pytest.mark.parametrize(
    ("times", "warning"),
    [(UNIX + ROWS / 250, ""), (1000 * UNIX + 4 * ROWS, ""), (UNIX + ROWS // 5 / 50, "jitters")],
)
def test_stamps_give_the_rate_and_the_start(times, warning):
    found = read(table(timestamps=times))
    assert (found.sfreq, found.started) == (250, START)
    assert warning in "".join(found.warnings) and bool(warning) == bool(found.warnings)


def test_openvibe():
    lines = [f"{n / 128:.7f},{n // 32},{n % 7}.5,{n % 5}.5,,," for n in range(400)]
    lines[128] = lines[128][:-2] + "33282:769,1.0:1.0,0:0"
    lines[129] = lines[129][:-2] + "769,2.0,0"
    found = read("\n".join(["Time:128Hz,Epoch,C3,C4,Event Id,Event Date,Event Duration", *lines]))
    assert (found.form, found.sfreq, list(found.cues)) == ("continuous", 128, ["Event Id"])
    assert cues(found, "Event Id") == [(128, "33282"), (128, "769"), (256, "769")]


def test_older_openvibe_with_its_file_of_stimulations():
    lines = [f"{1 + n / 512:e};{n % 7}.5;{n % 5}.5;{'' if n else 512}" for n in range(2000)]
    found = read("\n".join(["Time (s);C3;C4;Sampling Rate", *lines]))
    Path("s.csv").write_text("Time (s);Identifier;Duration\n2.0;769;0\n3.5;769;0\n")
    add_event_table(found, Path("s.csv"), Reading())
    assert cues(found, "Identifier") == [(512, "769"), (1280, "769")]


def test_emotiv_testbench():
    title = "title:a, recorded:14.11.23 22.13.20, sampling:128, subject:b, labels:COUNTER AF3 F7 "
    title += "MARKER TIME_STAMP_s TIME_STAMP_ms, chan:6, units:emotiv\n"
    found = read(
        title + bare(ROWS % 129, noise(3000), 2 * (ROWS == 9), ROWS // 125, ROWS % 125 * 8)
    )
    assert (found.sfreq, found.started, found.channels) == (128, START, ["COUNTER", "AF3", "F7"])
    assert (9, "2") in cues(found, "MARKER")


def test_emotiv_pro():
    title = f"title:a, start timestamp:{UNIX}.0, sampling rate:eeg_256;mot_64, samples:3000\n"
    at = np.where(ROWS == 9, 1, np.nan)
    found = read(title + table(MarkerIndex=at, MarkerType=at, MarkerValueInt=22 * at))
    assert (found.sfreq, found.started, list(found.cues)) == (256, START, ["MarkerValueInt"])


def mind_monitor(seconds):
    stamps = (pd.Timestamp(START) + pd.to_timedelta(seconds, "s")).strftime("%F %T.%f")
    lines = [f"{stamp[:-3]},0.5,{800 + n % 7}.5,{800 + n % 5}.5" for n, stamp in enumerate(stamps)]
    for row, marker in ((20, "/Marker/1"), (0, "/muse/event/connected Muse")):
        lines.insert(row, f"{stamps[row][:-3]},,,,{marker}")
    return "\n".join(["TimeStamp,Delta_TP9,RAW_TP9,RAW_AF7,Elements", *lines])


def test_mind_monitor():
    found = read(mind_monitor(ROWS // 12 * 12 / 256))
    assert (found.sfreq, found.started, found.data.shape) == (256, START, (3, 3000))
    assert cues(found, "Elements")[1] == (20, "/Marker/1")
    with pytest.raises(InputError, match="not raw EEG"):
        read(mind_monitor(ROWS[:60] * 1.01), sfreq=256)


PULSE = 3 * (ROWS == 9)
OPENBCI = "%OpenBCI Raw EEG Data\n%Sample Rate = 250.0 Hz\n"


@pytest.mark.parametrize(
    ("text", "rate", "first", "marked"),
    [
        (bare(ROWS % 256, noise(3000, 21), UNIX + ROWS / 250, PULSE, sep="\t"), 250, 1, True),
        (bare(noise(3000, 11), PULSE, 1000 * UNIX + 2 * ROWS, sep="\t"), 500, 0, True),
        (bare(noise(3000, 15), ROWS, ROWS >= 0), 250, 0, False),
        (OPENBCI + bare(ROWS % 256, noise(3000, 11), ["12:14:49.064"] * 3000), 250, 1, False),
    ],
    ids=["BrainFlow", "Neuroelectrics", "Unicorn", "OpenBCI"],
)
def test_layouts_without_a_header(text, rate, first, marked):
    found = read(text)
    assert found.sfreq == rate
    assert [i for i, kind in enumerate(found.kinds) if kind == "eeg"] == [*range(first, first + 8)]
    assert [cues(found, place) for place in found.cues] == ([[(9, "3")]] if marked else [])


def test_a_dropout_in_a_label_is_no_cue_and_a_doubled_label_is_named():
    labels = np.repeat(list("abaabab"), 500).astype(object)
    labels[700:703] = np.nan
    found = read(table(label=labels), sfreq=250)
    assert found.cues["label"].onsets.tolist() == [0, 500, 1000, 2000, 2500, 3000]
    assert "1 short gap" in found.warnings[0] and "holds a for multiples" in found.warnings[1]


def with_table(text=None, name="cues.csv"):
    recording = Recording("continuous", np.zeros((2, 10_000)), {}, 100, started=START)
    if text:
        Path(name).write_text(text)
    add_event_table(recording, Path(name), Reading())
    return recording


@pytest.mark.parametrize("onset", ["inf", "-inf", "n/a", "NaN", ""])
@pytest.mark.parametrize("line", [2, 3, 5])
def test_a_row_without_an_onset_is_left_out_and_named(onset, line):
    lines = ["onset,value", "2,left", "12,right", "22,left"]
    lines.insert(line - 1, f"{onset},right")
    found = with_table("\n".join(lines))
    assert cues(found, "value") == [(200, "left"), (1200, "right"), (2200, "left")]
    assert f"line {line} ({onset},right)" in found.warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        "   250  0  1\n  1200  0  2\n  2200  0  1\n",
        "2.5,1\n12,2\n22,1\n",
        "time,value\n00:02.5,1\n00:12,2\n00:22,1\n",
        "time,value\n22:13:22.5,1\n22:13:32,2\n22:13:42,1\n",
        "time,value\n2023-11-14 22:13:22.5,1\n2023-11-14 22:13:32,2\n2023-11-14 22:13:42,1\n",
        "onset,value\n2.5,1\n7,inf\n12,2\n17,n/a\n22,1\n",
    ],
)
def test_ways_to_write_cues(text):
    assert cues(with_table(text), "value") == [(250, "1"), (1200, "2"), (2200, "1")]


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save("cues.xlsx")


@pytest.mark.parametrize(
    "onsets", [(2.5, 12), ("2.5", " 12"), (time(0, 0, 2, 500_000), time(0, 0, 12))]
)
def test_cues_in_a_workbook(onsets):
    rows = [["Imagery, day 2"], [], ["onset", "value"], *zip(onsets, (769, "770"), strict=True)]
    workbook(about=[["Age", 31], ["Runs", 2]], cues=rows)
    assert cues(with_table(name="cues.xlsx"), "value") == [(250, "769"), (1200, "770")]
    workbook(first=rows, second=rows)
    with pytest.raises(InputError, match="sheets first, second"):
        with_table(name="cues.xlsx")


@pytest.mark.parametrize("name", ["cues.xls", "cues.xlsx"])
def test_an_unreadable_spreadsheet_gets_advice(name):
    with pytest.raises(InputError, match="as CSV"):
        with_table("not a workbook", name)


@pytest.mark.parametrize("row", [0, 500, 700])
def test_a_missing_time_or_another_letter_case_does_not_move_a_trial(row):
    times, labels = ROWS[:1500] % 500 / 250 - 1, np.repeat(list("aab"), 500)
    times[row], labels[row] = np.nan, "A"
    found = read(table(time=times, label=labels))
    assert (found.sfreq, found.tmin) == (250, -1)
    np.testing.assert_array_equal(found.data[:, 0].ravel(), noise(1500)[:, 0])


def test_openbci_with_a_header():
    header = "Sample Index, EXG Channel 0, Other, Other, Timestamp, Marker Channel, "
    stamps = ["2023-11-14 23:13:20.000"] * 3000
    rows = bare(ROWS % 256, noise(3000, 3), UNIX + ROWS // 10 / 25, PULSE, stamps)
    found = read(f"{OPENBCI}{header}Timestamp (Formatted)\n{rows}")
    assert (found.sfreq, found.started, found.warnings) == (250, START, [])
    assert (9, "3") in cues(found, "Marker Channel")


def test_the_wait_for_a_packet_is_no_break_but_a_pause_is():
    arrivals = 1000 * UNIX + ROWS // 130 * 520 + ROWS % 130 // 20 + 5000 * (ROWS >= 1300)
    found = read(table(Timestamp=arrivals), sfreq=250)
    assert (found.started, found.bad_spans) == (START, [(1300, 1300)])
