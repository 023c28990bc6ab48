"""Real exports where they are at hand, and made-up tables in the layouts of other devices."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import steadytrace

COUNTS = np.random.default_rng(1).integers(-900, 900, 400)


def rows(template, fs=250):
    return [template.format(i=i, s=i / fs, ms=1000 * i / fs, v=v) for i, v in enumerate(COUNTS)]


LAYOUTS = {
    "Apple Watch": (
        [
            "Name,Jane Roe",
            'Date of Birth,"Jan 2, 1980"',
            "Symptoms,",
            "Software Version,1.90",
            'Device,"Watch6,1"',
            "Sample Rate,512 hertz",
            ",",
            "Lead,Lead I",
            "Unit,µV",
            ",",
            *rows("{v}.000"),
        ],
        512,
        "Lead I",
        "µV",
    ),
    "Apple Watch, German": (
        [
            "Name,Jane Roe",
            "Geburtstag,02.01.1980",
            "Messrate,511,422 Hertz",
            "",
            "Ableitung,Ableitung I",
            "Einheit,µV",
            "",
            *rows("{v},00"),
        ],
        511.422,
        "Ableitung I",
        "µV",
    ),
    "Polar": (
        [
            "Phone timestamp;sensor timestamp [ns];timestamp [ms];ecg [uV]",
            *(
                f"2025-03-01T10:00:{i // 73 * 73 / 130:06.3f};{599616000000000000 + i * 7692308};"
                f"{i * 7.692308:.6f};{v}"
                for i, v in enumerate(COUNTS)
            ),
        ],
        130,
        "ecg",
        "uV",
    ),
    "Polar, with a rare heart rate": (
        [
            "time,ecg,hr,rr,marker",
            *(
                f"{1700000000 * 10**9 + i * 7692308},{v}" + ("" if i % 130 else ",61,980")
                for i, v in enumerate(COUNTS)
            ),
        ],
        130,
        "ecg",
        "",
    ),
    "Movesense": (
        ["timestamp,sample", *(f"{70000 + i // 16 * 128},{v}" for i, v in enumerate(COUNTS))],
        125,
        "sample",
        "",
    ),
    "Shimmer": (
        [
            '"sep=\t"',
            "S_Timestamp_Unix_CAL\tS_ECG_EMG_Status1_CAL\tS_ECG_LL-RA_24BIT_CAL\t",
            "ms\tno_units\tmV\t",
            *(f"{1.7e12 + i * 1000 / 512:.16E}\t128\t{v}\t" for i, v in enumerate(COUNTS)),
        ],
        512,
        "S_ECG_LL-RA_24BIT_CAL",
        "mV",
    ),
    "Shimmer, four header rows": (
        ["S1\tS1", "Timestamp\tECG LL-RA", "CAL\tCAL", "mSecs\tmVolts", *rows("{ms}\t{v}")],
        250,
        "ECG LL-RA",
        "mVolts",
    ),
    "Biopac": (
        [
            "roe.acq",
            "4 msec/sample",
            "1 channels",
            "ECG100C",
            "mV",
            "min\tCH1\t",
            "\t400\t",
            *(f"{i / 15000:.6g}\t{v}\t" for i, v in enumerate(COUNTS)),
        ],
        250,
        "ECG100C",
        "mV",
    ),
    "rdsamp": (
        ["'Elapsed time','MLII'", "'hh:mm:ss.mmm','mV'", *rows("'0:{s:06.3f}',{v}", 360)],
        360,
        "MLII",
        "mV",
    ),
    "rdsamp, aligned": (
        ["   Elapsed time\t   MLII", "      (seconds)\t   (mV)", *rows("{s:15.3f}\t{v:7}", 360)],
        360,
        "MLII",
        "mV",
    ),
    "Arduino": (
        ["10:15:00.000 -> Starting", *rows("10:15:{s:06.3f} -> {v}", 100)],
        100,
        "channel 1",
        "",
    ),
    "Arduino plotter": (["51", *rows("ms:{ms:.0f},ecg:{v}")], 250, "ecg", ""),
    "phyphox": (['"Time (s)","Voltage (V)"', *rows("{s:.9E},{v:.9E}")], 250, "Voltage", "V"),
    "LabVIEW": (
        [
            "LabVIEW Measurement\t",
            "Writer_Version\t2",
            "Operator\tJane Roe",
            "***End_of_Header***\t",
            "Samples\t400\t",
            "Y_Unit_Label\tVolts\t",
            "Delta_X\t0.004000\t",
            "***End_of_Header***\t\t",
            "X_Value\tVoltage\tComment",
            *rows("{s:.6f}\t{v}"),
        ],
        250,
        "Voltage",
        "Volts",
    ),
    "units in the cells": (["t;ecg", *rows("{ms:.0f} ms;{v} µV")], 250, "ecg", "µV"),
    "date and time split by a space": (
        ["time ecg", *rows("2025-03-01 10:00:{s:06.3f} {v}")],
        250,
        "ecg",
        "",
    ),
}


@pytest.mark.parametrize("device", LAYOUTS)
def test_layouts(read_text, device):
    lines, fs, name, unit = LAYOUTS[device]
    recording = read_text(lines)
    (only,) = recording.signal_indices()
    assert (recording.fs, recording.channels[only], recording.units[only]) == (fs, name, unit)
    assert_array_equal(recording.signals[:, only], COUNTS)
    assert "Roe" not in repr(recording)


@pytest.mark.parametrize(
    "line",
    [
        "Name,Jane Roe",
        "Patient: Jane Roe",
        "# Jane Roe",
        "Jane Roe",
        "DOB,1980-01-02",
        "Patient,Roe",
        "Site,Leeds\nSeen by,Roe",
        "Nom;Roe",
        "# Subject Roe",
        "Patient,Roe,Jane",
    ],
)
@pytest.mark.parametrize("template", ["{v}", "{s},{v}", "{s};{v}", "{s},{v},{v}"])
def test_a_person_is_never_taken_for_a_channel(read_text, line, template):
    recording = read_text([line, *rows(template)], 250)
    assert "Roe" not in repr(recording)
    assert "1980" not in repr(recording)
    assert_array_equal(recording.signals[:, -1], COUNTS)


@pytest.mark.parametrize(
    ("line", "template"),
    [
        ("Jane Roe", "{v} {v}"),
        ("Jane Mary Roe", "{s} {v} {v}"),
        ("Roe, Jane", "{v},{v}"),
        ("Roe^Jane", "{v}"),
        ("Jane Roe ECG", "{v}"),
        ("Roe,2 Jan 1980,F", "{s},{v},{v}"),
        ("Roe,19800102,F", "{s},{v},{v}"),
        ("Roe\nSample rate: 250 Hz", "{v}"),
    ],
)
def test_a_person_whose_name_fits_the_columns(read_text, line, template):
    recording = read_text([line, *rows(template)], 250)
    assert all(name.startswith("channel ") for name in recording.channels)
    assert "Roe" not in repr(recording)


@pytest.mark.parametrize("line", ["Left Right", "Thorax, Abdomen", "Red,Green", "foo bar"])
def test_plain_words_still_name_columns(read_text, line):
    recording = read_text([line, *rows("{v} {v}")], 250)
    assert recording.channels == line.replace(",", " ").split()


def test_a_column_of_birth_dates_is_left_out(read_text):
    assert read_text(["birth_date,time,ecg", *rows("19800102,{s},{v}")]).channels == ["ecg"]


@pytest.mark.parametrize(
    ("file", "given", "fs", "name", "column", "length", "first", "signals"),
    [
        ("bitalino_opensignals.txt", None, 1000, "A2", 5, 22_350, 496, 1),
        ("biosignalsplux_opensignals_200hz.txt", None, 200, "CH1", 2, 2370, 32452, 1),
        ("opensignals.edf", None, 1000, "ECG", 0, 60_000, -1.47 + 13878 * 2.94 / 32767, 1),
        ("openbci_gui_v6.txt", None, 250, "EXG Channel 0", 1, 6417, 61379.36, 8),
        ("labchart.txt", None, 100, "EMG", 3, 1501, 0.6476563, 7),
        ("a103l.hea", None, 250, "II", 0, 82_500, -171 / 7247, 3),
        ("a103l.mat", None, 250, "II", 0, 82_500, -171 / 7247, 3),
        ("ecg50hz.dat", 1000, 1000, "channel 0", 0, 10_001, 2072, 1),
        ("emg_1.txt", None, 1000, "EMG", 0, 63_880, 2034, 1),
        ("eog_100hz.csv", 100, 100, "vEOG", 0, 12_000, 2.40638e-05, 1),
        ("bidmc_01.csv", None, 125, "II", 5, 15_000, 0.72549, 5),
    ],
)
def test_real_exports(recordings, file, given, fs, name, column, length, first, signals):
    recording = steadytrace.read(recordings / file, given)
    assert (recording.fs, len(recording.signals)) == (fs, length)
    assert recording.index(name) == recording.index(column)
    assert_allclose(recording.signals[0, recording.index(name)], first, rtol=1e-5)
    assert len(recording.signal_indices()) == signals
