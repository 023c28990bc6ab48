"""Seeded property tests of the text reader."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from steadytrace.io.timing.fitting import fit_grid

PREAMBLES = [
    "Trial 7",
    "# gain: 24",
    "Name{0}Jane Roe",
    "Age{0}44",
    "{0}{0}",
    "",
    "Date{0}01.02.2025",
]


@st.composite
def saved_tables(draw):
    """A table's bytes in some dialect, with its values, its rate and its names."""

    def pick(*options):
        return draw(st.sampled_from(options))

    rng = np.random.default_rng(draw(st.integers(0, 999)))
    delimiter, mark = pick(",.", ";.", ";,", "\t.", "\t,", " .", " ,", ",,", "|.")
    quote = '"' if delimiter == mark else pick("", "", '"')
    fs, width, length = pick(100, 250, 360, 1000), pick(1, 2, 3, 12), pick(60, 60, 200, 1100)
    number = pick("{:.4f}", "{:.6g}", "{:.5e}", "{:+.2f}", "{:.0f}", "{!r}")
    values = pick(0, 0, 2048) + pick(30, 400) * rng.normal(size=(length, width))
    values = np.vectorize(lambda v: float(number.format(float(v))))(values)
    timed, named, gap = pick(True, False), pick(True, True, False), pick(None, "NaN", "#N/A", "")
    if gap or (gap == "" and timed and delimiter != " "):
        values[rng.integers(1, length - 1, 3), rng.integers(0, width, 3)] = np.nan
    rows = [
        [f"{i / fs:.5f}"] * timed + [gap if v != v else number.format(v) for v in row]
        for i, row in enumerate(values.tolist())
    ]
    rows = [[cell.replace(".", mark) for cell in row] for row in rows]
    names = [f"ECG{i}" for i in range(width)] if named else None
    if names:
        rows.insert(0, ["time_s"] * timed + names)
    trailing = pick("", "", delimiter)
    lines = [delimiter.join(f"{quote}{cell}{quote}" for cell in row) + trailing for row in rows]
    above = draw(st.lists(st.sampled_from(PREAMBLES), max_size=3))
    above = [line.format(delimiter) for line in above] + [f"# Sample rate: {fs} Hz"] * (not timed)
    end = pick("\n", "\r\n", "\r")
    text = end.join(above + lines + pick([], [], ["", "End of file"])) + pick(end, end * 3)
    return text.encode(pick("utf-8", "utf-8-sig", "utf-16", "cp1252")), values, fs, names


@settings(max_examples=80)
@given(saved_tables())
def test_any_dialect_gives_the_same_table(read_text, saved):
    content, values, fs, names = saved
    recording = read_text(content)
    assert_array_equal(recording.signals, values)
    assert recording.fs == fs
    assert names in (None, recording.channels)
    assert "Roe" not in repr(recording)


@settings(max_examples=200)
@given(
    st.lists(
        st.sampled_from(
            [*"0159.,,;\t \n\n\n\"'-#e:\0é", "time", "1e999", "12:00:01", "nan", "0.5\n"]
        ),
        max_size=40,
    )
)
def test_any_text_is_read_or_refused_on_purpose(read_text, pieces):
    try:
        recording = read_text("".join(pieces), 100)
    except ValueError as error:
        assert type(error.__cause__) is ValueError
        assert "\n" not in str(error)
    else:
        assert recording.signals.shape[1] == len(recording.channels)
        assert not np.isinf(recording.signals).any()


@settings(max_examples=60)
@given(st.integers(400, 1500))
def test_a_file_cut_anywhere_gives_only_true_samples(read_text, size):
    values = np.random.default_rng(5).normal(size=100).round(4)
    text = "time_s,ecg\n" + "".join(f"{i / 250:.3f},{v:.4f}\n" for i, v in enumerate(values))
    read = read_text(text[: size - 100]).signals[:, 0]
    assert len(read) >= text[: size - 100].count("\n") - 1
    assert_array_equal(read, values[: len(read)])


@settings(max_examples=150)
@given(
    fs=st.sampled_from([100, 125, 128, 130, 250, 256, 360, 500, 512, 1000, 2048]),
    seconds=st.sampled_from([10, 30]),
    packet=st.sampled_from([1, 1, 4, 16, 32]),
    delay_s=st.sampled_from([0, 0, 2e-4, 5e-3]),
    places=st.sampled_from([2, 3, 6]),
    pause=st.booleans(),
    seed=st.integers(0, 999),
)
def test_late_or_rounded_stamps_give_the_rate_and_only_true_gaps(
    fs, seconds, packet, delay_s, places, pause, seed
):
    rows = np.arange(fs * seconds)
    delays_s = np.random.default_rng(seed).exponential(delay_s, len(rows))[rows // packet]
    stamps = np.maximum.accumulate((rows // packet * packet / fs + delays_s).round(places))
    start, lost = 3 * fs // packet * packet, pause * (2 * fs // packet * packet)
    grid = fit_grid(np.delete(stamps, slice(start, start + lost)))
    assert abs(grid.step * fs - 1) < 2e-3
    assert grid.gap_rows.tolist() == [start] * pause
    assert abs(grid.gap_sizes.sum() - lost) <= 1 + 0.01 * fs
