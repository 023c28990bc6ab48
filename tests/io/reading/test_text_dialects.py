"""One table, saved in the ways that people, spreadsheets and libraries save it."""

import gzip
import io
import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from steadytrace.io.text import reader, rows

RNG = np.random.default_rng(0)
VALUES = RNG.normal(size=(300, 2)).round(4)
FRAME = pd.DataFrame(
    {"time (s)": np.arange(300) / 250, "ECG (µV)": VALUES[:, 0], "ref": VALUES[:, 1]}
)
PLAIN = FRAME.to_csv(index=False)
HEADER, *ROWS = PLAIN.splitlines()
GERMAN = FRAME.to_csv(index=False, sep=";", decimal=",")


def each_line(change, text=PLAIN):
    return [change(line) for line in text.splitlines()]


def inserted(*lines):
    return [HEADER, *ROWS[:100], *lines, *ROWS[100:]]


SAVED = {
    "plain": PLAIN,
    "semicolons and decimal commas": GERMAN,
    "semicolons and points": FRAME.to_csv(index=False, sep=";"),
    "tabs and decimal commas": FRAME.to_csv(index=False, sep="\t", decimal=","),
    "quoted decimal commas": FRAME.to_csv(index=False, decimal=","),
    "all quoted": FRAME.to_csv(index=False, quoting=1),
    "pipes": FRAME.to_csv(index=False, sep="|"),
    "spaces": PLAIN.replace(",", " "),
    "spaces and decimal commas": GERMAN.replace(";", " "),
    "aligned": FRAME.to_string(index=False),
    "comma and space": PLAIN.replace(",", ", "),
    "padded": PLAIN.replace(",", " , "),
    "no-break spaces": PLAIN.replace(",", "\xa0,"),
    "trailing commas": each_line(lambda line: f"{line},,"),
    "trailing tab": each_line(lambda line: line.replace(",", "\t") + "\t"),
    "starts at B2": [",,,", *each_line(lambda line: f",{line}")],
    "each line one cell": each_line(lambda line: f'"{line}"'),
    "cells kept as text": [HEADER, *('="' + row.replace(",", '",="') + '"' for row in ROWS)],
    "unicode minus": PLAIN.replace("-", "−"),
    "minus last": re.sub(r"-([\d.]+)", r"\1-", PLAIN),
    "negatives in brackets": re.sub(r"-([\d.]+)", r"(\1)", PLAIN),
    "table of settings first": "gain,range,bits\n24,5,12\n\n" + PLAIN,
    "dashes for units": [HEADER, "s,-,-", *ROWS],
    "exponents": FRAME.to_csv(index=False, sep=";", decimal=",", float_format="%+.6E"),
    "sep line": "sep=;\n" + GERMAN,
    "title": 'Walking trial 3,,\n"Left arm, dry",,\n,,\n' + PLAIN,
    "key and value": "Name,Jane Roe\nAge,44\nGain,1000\n\n" + PLAIN,
    "comments": "# logger 2.1\n% 3 columns\n// 1,2,3\n" + PLAIN,
    "commented names": "# " + PLAIN,
    "names split by commas": [f"# {HEADER}", *(row.replace(",", " ") for row in ROWS)],
    "units row": ["time,ECG,ref", "s,µV,", *ROWS],
    "bracketed units row": ["time,ECG,ref", "[s],[µV],[-]", *ROWS],
    "line break in a name": ['time (s),"ECG', '(µV)",ref', *ROWS],
    "rule under the names": [HEADER, "-----,-----,-----", *ROWS],
    "blank lines": inserted("", "  "),
    "double spaced": PLAIN.replace("\n", "\n\n"),
    "empty rows": [*inserted(",,"), ",,", ",,"],
    "repeated header": inserted(HEADER),
    "comment among rows": inserted("# electrode pressed"),
    "row written twice": inserted(ROWS[99]),
    "footer": PLAIN + "\nMean,0.01,0.02\nEnd of data: 300 rows\n",
    "totals without a label": PLAIN + ",0.01,0.02\n",
    "text column": [f"{HEADER},note", *(f'{row},"a, b"' for row in ROWS)],
    "rare notes": [
        f"{HEADER},note",
        *(r + (",cough" if i == 7 else ",") for i, r in enumerate(ROWS)),
    ],
    "no last line end": PLAIN.rstrip(),
    "cut after a cell": PLAIN + "1.2,0.5",
    "cut in a number": FRAME.to_csv(index=False, float_format="%.4f") + "1.2000,0.5000,0.1",
    "crlf": PLAIN.replace("\n", "\r\n"),
    "cr": PLAIN.replace("\n", "\r"),
    "crcrlf": PLAIN.replace("\n", "\r\r\n"),
    "nul padding": PLAIN + "\0" * 500,
    "gzip": gzip.compress(PLAIN.encode()),
    **{
        name: PLAIN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
}


@pytest.mark.parametrize("way", SAVED)
def test_gives_the_plain_files_result(read_text, way):
    recording = read_text(SAVED[way])
    assert (recording.fs, recording.channels, recording.units) == (250, ["ECG", "ref"], ["µV", ""])
    assert_array_equal(recording.signals, VALUES)


def saved_by_numpy(**options):
    np.savetxt(text := io.StringIO(), FRAME.to_numpy(), **options)
    return text.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        FRAME.to_csv(),
        FRAME.to_csv(header=False, index=False),
        FRAME.to_csv(sep=" ", index_label=False),
        pd.DataFrame(FRAME.to_numpy()).to_csv(),
        pd.DataFrame(FRAME.to_numpy()).to_csv(index=False),
        saved_by_numpy(),
        saved_by_numpy(delimiter=",", header="t a b"),
    ],
    ids=["index", "no header", "R", "numbered and index", "numbered", "numpy", "numpy header"],
)
def test_row_and_column_numbers_are_not_signals(read_text, text):
    recording = read_text(text)
    assert recording.fs == 250
    assert_array_equal(recording.signals[:, recording.signal_indices()], VALUES)


@pytest.mark.parametrize("header", [[], ["ecg"], ["0"], ["ECG, mV"], ["Lead,II", "Unit,mV", ""]])
@pytest.mark.parametrize("style", ["{}", '"{}"', "{};"])
def test_one_column_of_decimal_commas(read_text, header, style):
    cells = [style.format(f"{value:.4f}".replace(".", ",")) for value in VALUES[:, 0]]
    assert_array_equal(read_text(header + cells, 250).signals, VALUES[:, :1])


@pytest.mark.parametrize("header", [[], ["left,right"], ["Arduino log"]])
def test_two_columns_of_integers_are_not_one_decimal(read_text, header):
    counts = RNG.integers(300, 700, (300, 2))
    assert_array_equal(read_text(header + [f"{a},{b}" for a, b in counts], 250).signals, counts)


@pytest.mark.parametrize(
    ("delimiter", "thousands", "mark", "decimals"),
    [(";", ".", ",", 2), (";", ".", ",", 0), ("\t", ",", ".", 0), (",", ",", ".", 1),
     (";", "\u202f", ",", 1), (";", " ", ",", 1), (";", "’", ".", 2)],
)  # fmt: skip
def test_thousands_separators(read_text, delimiter, thousands, mark, decimals):
    values = (1500 * VALUES).round(decimals)
    local = str.maketrans(",.", thousands + mark)
    rows = [delimiter.join(f'"{v:,.{decimals}f}"'.translate(local) for v in row) for row in values]
    assert_array_equal(read_text([f"a{delimiter}b", *rows], 250).signals, values)


def test_thousands_that_first_appear_late(read_text):
    recording = read_text(["a\tb", *["998\t5"] * 3000, "1.002\t5", "999\t6"], 250)
    assert recording.signals[-2, 0] == 1002


def test_a_separator_that_could_be_either_is_reported(read_text):
    recording = read_text(["a\tb", *(f"2,{v:03}\t5" for v in range(50))], 250)
    assert "thousands" in recording.notices[0]


@pytest.mark.parametrize(
    "gap", ["", "NaN", "nan", "NA", "N/A", "#N/A", "#NV", "#DIV/0!", "null", "-", "inf"]
)
def test_missing_cells(read_text, gap):
    recording = read_text([HEADER, *ROWS[:9], f"0.036,{gap},{VALUES[9, 1]}", *ROWS[10:]])
    assert np.argwhere(np.isnan(recording.signals)).tolist() == [[9, 0]]
    assert not recording.notices


@pytest.mark.parametrize("width", [1, 2])
@pytest.mark.parametrize("na_rep", ["", "NaN"])
def test_gaps_without_a_time_column_keep_their_place(read_text, width, na_rep):
    values = VALUES[:, :width].copy()
    values[[50, 51, 200]] = np.nan
    text = pd.DataFrame(values, columns=["a", "b"][:width]).to_csv(index=False, na_rep=na_rep)
    assert_array_equal(read_text(text, 250).signals, values)


def test_one_column_with_gaps_at_both_ends(read_text):
    text = pd.DataFrame({"ecg": [np.nan, 1.5, 2.5, 0.5, np.nan]}).to_csv(index=False)
    recording = read_text(text, 250)
    assert recording.channels == ["ecg"]
    assert_array_equal(recording.signals[:, 0], [np.nan, 1.5, 2.5, 0.5, np.nan])


@pytest.mark.parametrize(("blanks", "missing"), [(1, 0), (5, 5)])
def test_blank_lines_in_one_column_are_reported(read_text, blanks, missing):
    recording = read_text(["ecg", 1.5, 2.5, 0.5, *[""] * blanks, 3.5, 1.5], 250)
    assert np.isnan(recording.signals).sum() == missing
    assert "line 5" in recording.notices[0]


@pytest.mark.parametrize(
    "row", ["0.036,0.1.2,0.3", "0.036,0.1", "0.036,0.1,0.2,0.3", "0.0x36,0.1,0.2"]
)
def test_a_garbled_row_is_a_reported_gap(read_text, row):
    recording = read_text([HEADER, *ROWS[:9], row, *ROWS[10:]])
    assert np.flatnonzero(np.isnan(recording.signals[:, 0])).tolist() == [9]
    assert "line 11" in recording.notices[0]


@pytest.mark.parametrize("first", ["#DIV/0!", "inf", "1.2.3"])
def test_a_bad_first_sample_is_not_a_name(read_text, first):
    recording = read_text(["ecg", first, *VALUES[:, 0]], 250)
    assert recording.channels == ["ecg"]
    assert_array_equal(recording.signals[:, 0], [np.nan, *VALUES[:, 0]])


def test_a_first_row_that_may_be_no_sample_is_reported(read_text):
    assert "first row" in read_text([250, *VALUES[:, 0]], 250).notices[0]
    sine = read_text([f"{np.sin(i / 20):g}" for i in range(300)], 250)
    assert (len(sine.signals), len(sine.notices)) == (300, 1)


@pytest.mark.parametrize("width", [1, 2])
def test_the_column_numbers_of_pandas_are_not_a_sample_of_counts(read_text, width):
    counts = (512 + 20 * VALUES[:, :width]).astype(int)
    assert_array_equal(read_text(pd.DataFrame(counts).to_csv(index=False), 250).signals, counts)


def test_counts_may_start_at_zero(read_text):
    counts = [0, *(20 * VALUES[:, 0]).astype(int)]
    assert_array_equal(read_text(counts, 250).signals[:, 0], counts)


def test_two_columns_of_small_integers(read_text):
    counts = RNG.integers(0, 30, (300, 2))
    for header in ([], ["a,b"], ["log"]):
        lines = header + [f"{a},{b}" for a, b in counts]
        assert_array_equal(read_text(lines, 250).signals, counts)


@pytest.mark.parametrize(
    "odd", ["", "0,5", "0,5;1;2", "0,5;", ";", "0,5;N/A", "0,5;1.234", "0,5;1\0002", "a;b"]
)
def test_large_files_are_parsed_as_small_ones_are(read_text, monkeypatch, odd):
    body = [f"{a};{b}".replace(".", ",") for a, b in VALUES]
    lines = ["a;b", *body[:150], odd, *body[150:]]
    small = read_text(lines, 250)
    monkeypatch.setattr(reader, "_BATCH_CELLS", 120)
    monkeypatch.setattr(rows, "_FEW_LINES", 10)
    monkeypatch.setattr(rows, "_LARGE_CELLS", 0)
    large = read_text(lines, 250)
    assert_allclose(large.signals, small.signals, rtol=1e-15)
    assert large.notices == small.notices


def test_blocks_without_times_are_joined_by_a_gap(read_text):
    block = ["Sampling rate: 250 Hz", "ecg", *VALUES[:, 0]]
    recording = read_text(block + block)
    assert_array_equal(recording.signals[:, 0], [*VALUES[:, 0], np.nan, *VALUES[:, 0]])
    assert "2 blocks" in recording.notices[-1]


def test_a_file_longer_than_one_block_of_bytes(read_text):
    values = RNG.normal(size=60_000)
    assert_array_equal(
        read_text("ecg\r\n" + "".join(f"{v}\r\n" for v in values), 1).signals[:, 0], values
    )


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("time,ecg\n", "no rows of numbers"),
        (["# Notes", "Two files:", "| a | 100 |", "| b | 200 |", "That is all."], "mostly text"),
        (["512,5", "498,0", "505,7", "511,2"], "decimal comma or two columns"),
        (GERMAN.replace(";", ","), "both columns and decimals"),
        ([HEADER, *reversed(ROWS)], "sort the rows"),
        ([HEADER, *ROWS, "time (s),ref,ECG (µV)", *ROWS], "other channels"),
        ([HEADER, *ROWS, HEADER.replace("µV", "mV"), *ROWS], "other channels or units"),
        (["# fs = 250", *PLAIN.split("\n"), "# fs = 500", *ROWS], "500 Hz"),
        ([HEADER, *ROWS, *(f"{row},1" for row in ROWS[:40])], "line 302"),
        (["a;b", *["0,5;1,5", "0,25;1,5", "0,5;01. Mai"] * 50], "'01. Mai' on line 4"),
        (
            ["lead,value", *(f"{'I' * (1 + (i % 5 == 0))},{i % 7}" for i in range(99))],
            "no time column",
        ),
        (",".join(["0.5"] * 5000), "over the limit"),
        (",".join(["0.5"] * 500), "one row per sample"),
        (b"PK\x03\x04" + bytes(100), "save the sheet as CSV"),
        (RNG.bytes(5000), "neither text"),
    ],
    ids=lambda value: value if isinstance(value, str) and 0 < len(value) < 40 else "",
)
def test_refusals_name_the_cause(read_text, content, cause):
    with pytest.raises(ValueError, match=cause):
        read_text(content, 250)
