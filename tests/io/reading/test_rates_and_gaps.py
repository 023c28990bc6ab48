import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from steadytrace.io.recording import UnknownRateError
from steadytrace.io.text.rates import stated_rates

N = 3000
ROW = np.arange(N)
VALUES = np.random.default_rng(2).normal(size=N).round(3)
JITTER = np.random.default_rng(3).uniform(-1, 1, N)


def table(name, times, keep=ROW):
    return [f"{name},ecg", *(f"{times[i]},{VALUES[i]}" for i in keep)]


def stamps(start, pattern, fs=250):
    return (pd.Timestamp(start) + pd.to_timedelta(ROW / fs, "s")).strftime(pattern)


@pytest.mark.parametrize(
    ("line", "rates"),
    [
        ("Sampling Rate (Hz):= 1000.00", [1000]),
        ("# fs=360", [360]),
        ("sample_rate_hz,250,,", [250]),
        ("SamplingRate,250,250", [250]),
        ("samplingFrequency: 2.048 kHz", [2048]),
        ("Sample rate: 1,000 Hz", [1000]),
        ("Sample rate: 250.000 Hz", [250]),
        ('Sample rate,"511,5"', [511.5]),
        ("Sample rate;1 000;Hz", [1000]),
        ("Abtastrate;512,5 Hertz", [512.5]),
        ("Fréquence d’échantillonnage : 500 Hz", [500]),
        ("Frecuencia de muestreo,512 hercios", [512]),
        ("Frequenza di campionamento: 500", [500]),
        ("Taxa de amostragem: 500 Hz", [500]),
        ("Bemonsteringsfrequentie 500 Hz", [500]),
        ("Samplingsfrekvens: 500 Hz", [500]),
        ("Näytteenottotaajuus: 500 Hz", [500]),
        ("Częstotliwość próbkowania: 500 Hz", [500]),
        ("Vzorkovací frekvence: 500 Hz", [500]),
        ("Частота дискретизации: 500 Гц", [500]),
        ("ECG recorded at 500 Hz", [500]),
        ("Frequency: 500 Hz", [500]),
        ("Rate: 200 samples/s", [200]),
        ("Sampling rate 250 Hz, notch 50 Hz", [250]),
        ("Interval=\t0.00278 s", [360]),
        ("Sampling interval (ms): 4", [250]),
        ("Abtastintervall: 500 µs", [2000]),
        ("dt = 0,002 s", [500]),
        ("ECG sample rate: 500, ACC sample rate: 50", [500, 50]),
        ("Notch filter: 100 Hz", []),
        ("Mains frequency: 50 Hz", []),
        ("Frequency: 50 Hz", []),
        ("ECG 0.5-150 Hz", []),
        ("Low-pass 150 Hz", []),
        ("Heart rate: 72", []),
        ("Baud rate: 115200", []),
        ("QT interval: 400 ms", []),
        ("Sampling time: 30 s", []),
        ("Samples: 5000", []),
        ("Intervalo PR: 90 ms", []),
        ("Interval time: 4 ms", [250]),
        ("ACC sample rate: 50 Hz", []),
        ("Frequenzbereich: 150 Hz", []),
        ("ECG 100 Hz LP", []),
        ("Sampling rate: 1000 Hz, downsampled to 250 Hz", [1000, 250]),
    ],
)
def test_rates_in_headers(line, rates):
    assert stated_rates([line]) == rates


CLOCKS = {
    "ms": ("time_ms", ROW * 4, 250),
    "µs": ("Zeit [µs]", ROW * 4000, 250),
    "unit as the name": ("millis", ROW, 1000),
    "minutes": ("time (min)", ROW / 15000, 250),
    "no unit, seconds": ("t", ROW / 250, 250),
    "no unit, ms": ("time", ROW * 4 + 70, 250),
    "unknown language": ("laiks", ROW / 250, 250),
    "negative start": ("time_s", ROW / 250 - 5, 250),
    "Unix s": ("timestamp", 1.7e9 + ROW / 360, 360),
    "Unix ms, steps of 1": ("timestamp", 17 * 10**11 + ROW, 1000),
    "Unix ns": ("timestamp", 17 * 10**17 + ROW * 2_000_000, 500),
    "Unix ns that start like a date": ("timestamp", 2001010100 * 10**9 + ROW * 10**7, 100),
    "spreadsheet days": ("time", 45000.5 + ROW / 250 / 86400, 250),
    "timer overflow": ("micros", (2**32 - 10**6 + ROW * 4000) % 2**32, 250),
    "not a whole rate": ("time_s", (ROW / 511.422).round(9), 511.422),
    **{
        f"{fs} Hz to {places} places": ("time_s", (ROW / fs).round(places), fs)
        for fs, places in [(128, 3), (256, 3), (360, 3), (400, 3), (512, 3), (750, 3), (960, 3),
                           (1024, 3), (2000, 3), (360, 2), (250, 1), (250, 0), (44100, 6)]
    },
    "jitter": ("time_s", (ROW + 0.4 * JITTER) / 250, 250),
    "jitter past the next sample": ("time_s", (ROW + 2 * JITTER) / 250, 250),
    "packets": ("time_s", (ROW // 20 * 20 + 3 * JITTER[ROW // 20]) / 250, 250),
    "packets stamped row by row": ("time_s", ROW // 20 * 0.08 + ROW % 20 * 1e-5, 250),
    "one stamp a packet": ("time_s", ["" if i % 10 else i / 250 for i in ROW], 250),
    "a stall that catches up": ("time_s", np.where((ROW > 500) & (ROW < 560), 560, ROW) / 250, 250),
    "one wild stamp": ("time_s", np.where(ROW == 700, 9999, ROW / 250), 250),
    "ISO": ("when", stamps("2025-12-31 23:59:55", "%Y-%m-%dT%H:%M:%S.%fZ"), 250),
    "midnight": ("clock", stamps("2025-01-01 23:59:55", "%H:%M:%S.%f"), 250),
    "German date": ("Zeit", stamps("2025-02-01 23:59:55", '"%d.%m.%Y %H:%M:%S,%f"'), 250),
    "compact": ("time", stamps("2025-12-31 23:59:55", "%Y%m%d%H%M%S.%f"), 250),
    "compact ISO": ("time", stamps("2025-12-31 23:59:55", "%Y%m%dT%H%M%S%fZ"), 250),
    "Finnish": ("aika", stamps("2025-12-31 23:59:55", '"%d.%m.%Y %H.%M.%S,%f"'), 250),
    "noon": ("time", stamps("2025-02-01 12:59:55", "%m/%d/%Y %I:%M:%S.%f %p"), 250),
    "month by name": ("time", stamps("2025-02-01 10:00", "%d-%b-%Y %H:%M:%S.%f"), 250),
    "whole seconds": ("time", stamps("2025-02-01 10:00:00.3", "%Y-%m-%d %H:%M:%S"), 250),
    "minutes and seconds": ("time", stamps("2025-02-01 10:59:55", "%M:%S.%f"), 250),
    "summer time": ("time", stamps("2025-03-30 01:59:55+01:00", "%F %T.%f%z").str.replace(
        r" 02(.*)\+01", r" 03\1+02", regex=True), 250),
    "timedelta": ("time", pd.to_timedelta(ROW * 4, "ms").astype(str), 250),
}  # fmt: skip


@pytest.mark.parametrize("clock", CLOCKS)
def test_time_columns_give_the_exact_rate_and_no_false_gap(read_text, clock):
    name, times, fs = CLOCKS[clock]
    recording = read_text(table(name, times))
    assert recording.fs == fs
    assert_array_equal(recording.signals, VALUES[:, None])


@pytest.mark.parametrize(
    ("clock", "dropped"),
    [
        ("ms", [1, 700, 702, *range(1000, 1900), N - 2]),
        ("ms", range(5, N, 10)),
        ("Unix ms, steps of 1", [1500]),
        ("Unix ms, steps of 1", np.flatnonzero(JITTER[:-1] > 0.96)),
        ("360 Hz to 3 places", [300, *range(1000, 2200)]),
        ("360 Hz to 3 places", np.flatnonzero(JITTER[:-1] > 0.9)),
        ("512 Hz to 3 places", [300, *range(1000, 1100)]),
        ("jitter", [300, *range(1000, 1100)]),
        ("packets stamped row by row", [*range(400, 420), *range(1000, 1500)]),
        ("midnight", range(1000, 1500)),
    ],
    ids=lambda value: value if isinstance(value, str) else len(value),
)
def test_dropped_samples_become_gaps(read_text, clock, dropped):
    name, times, fs = CLOCKS[clock]
    recording = read_text(table(name, times, np.delete(ROW, dropped)))
    assert recording.fs == fs
    assert_array_equal(recording.signals[:, 0], np.where(np.isin(ROW, dropped), np.nan, VALUES))
    assert f"lacks {len(dropped):,} sample" in recording.notices[-1]


@pytest.mark.parametrize("period", [16, 256, 10**9])
@pytest.mark.parametrize("late_stamps", [False, True])
def test_a_counter_reveals_drops_even_as_it_wraps(read_text, period, late_stamps):
    dropped = [255, 256, 257, 900]
    times = [f",{time}" if late_stamps else "" for time in CLOCKS["packets"][1]]
    rows = [f"{i % period},{VALUES[i]}{times[i]}" for i in np.delete(ROW, dropped)]
    recording = read_text(["nSeq,ecg" + ",time_s" * late_stamps, *rows], 250)
    assert recording.roles == ["counter", "signal"]
    assert np.flatnonzero(np.isnan(recording.signals[:, 1])).tolist() == dropped


@pytest.mark.parametrize(("offset_s", "notice"), [(-6, "2 blocks"), (1e9, "too far ahead")])
def test_a_clock_that_is_reset_leaves_one_missing_sample(read_text, offset_s, notice):
    recording = read_text(table("time_s", ROW / 250 + offset_s * (ROW >= 1500)))
    assert recording.fs == 250
    assert_array_equal(recording.signals[:, 0], np.insert(VALUES, 1500, np.nan))
    assert notice in recording.notices[0]


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (["ecg", *VALUES], "no time column"),
        (table("time", ROW), "steps of 1 but has no unit"),
        (table("time", ROW * 0.04), "no unit"),
        (table("time", ["1.55794E+12"] * N), "does not advance"),
        (table("time_s", np.cumsum(np.where(ROW < 2000, 0.004, 0.008))), "uneven"),
        (table("time_s", np.cumsum(np.where(ROW < 2000, 0.004, 0.002))), "uneven"),
        (["# fs: 256", *table("time_s", ROW / 250)], "says 256 Hz but .* gives 250 Hz"),
        (["# fs: 256", *table("time", ROW / 250)], "says 256 Hz but .* gives 250 Hz"),
        (["# ECG fs: 500", "# ACC fs: 50", "ecg", *VALUES], "500 or 50 Hz"),
        (table("time_s,clock_ms", [f"{i / 250},{i * 5}" for i in ROW]), "250 Hz|200 Hz"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_rate_is_never_assumed(read_text, lines, cause):
    with pytest.raises(UnknownRateError, match=f"({cause}).*--fs") as raised:
        read_text(lines)
    assert raised.value.recording.channels == ["ecg"]
    assert read_text(lines, 250).fs == 250


def test_a_given_rate_wins_and_a_disagreement_is_reported(read_text):
    recording = read_text(table("time_s", ROW / 250), 500)
    assert (recording.fs, recording.fs_source) == (500, "--fs")
    assert "250 Hz" in recording.notices[0]
    assert not read_text(table("time", ROW * 4), 250).notices


def test_an_inferred_time_unit_is_reported(read_text):
    assert "milliseconds" in read_text(table("time", ROW * 4)).notices[0]


def test_a_column_may_state_the_rate(read_text):
    assert read_text(table("sampling_rate", [360] * N)).fs == 360


@pytest.mark.parametrize("fs", [0, -1, float("nan"), "250"])
def test_a_bad_rate_is_refused(read_text, fs):
    with pytest.raises(ValueError, match="above 0"):
        read_text(["ecg", *VALUES], fs)


@pytest.mark.parametrize(
    ("names", "times"),
    [
        ("time,ms", stamps("2025-01-01 23:59:55", "%H:%M:%S,%f").str[:-3]),
        ("secs,nsecs", [f"{1_700_000_000 + i // 250},{i % 250 * 4_000_000}" for i in ROW]),
    ],
)
def test_whole_seconds_and_their_fraction_make_one_clock(read_text, names, times):
    dropped = (ROW >= 700) & (ROW < 1010)
    recording = read_text(table(names, times, ROW[~dropped]))
    assert (recording.fs, recording.channels) == (250, ["ecg"])
    assert_array_equal(recording.signals[:, 0], np.where(dropped, np.nan, VALUES))
