"""Text that is not one row for each sample, and small files that ask for much."""

import gzip
import json

import edfio
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from steadytrace import read
from steadytrace.io import limits
from steadytrace.seeds import stream
from steadytrace.simulate.ecg import synthetic_ecg

FS = 250
COUNTS = np.rint(1000 * synthetic_ecg(16, FS, stream(3)).main_lead_mv).astype(int)[:3840]
COUNTS += np.random.default_rng(3).integers(-3, 4, len(COUNTS))
TIME_S = np.arange(2000) / 1000
WAVE, OTHER = np.sin(2 * np.pi * 5 * TIME_S), np.cos(2 * np.pi * 31 * TIME_S)
LIST = COUNTS[:600].tolist()


def joined(values, separator=","):
    return separator.join(map(str, values))


def in_rows(template, separator):
    return [
        template.format(i, joined(row, separator)) for i, row in enumerate(COUNTS.reshape(-1, 16))
    ]


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (
            ['<?xml version="1.0"?>', "<ecg><digits>", *in_rows("{1}", " "), "</digits></ecg>"],
            "XML",
        ),
        (["<ecg>", *LIST, "</ecg>"], "XML"),
        (["<ecg>", *COUNTS, "</ecg>"], "XML"),
        ([f'<sample t="{i}" v="{v}"/>' for i, v in enumerate(LIST)], "XML"),
        (["<html><body><pre>", *LIST, "</pre></body></html>"], "HTML"),
        (json.dumps({"fs": 250, "I": LIST, "II": LIST}, indent=1), "JSON"),
        (json.dumps({"I": COUNTS.tolist()}, indent=1), "JSON"),
        (json.dumps(LIST), "JSON"),
        (json.dumps(LIST, indent=0), "JSON"),
        (json.dumps([{"t": i, "v": v} for i, v in enumerate(LIST)]), "JSON"),
        ([json.dumps({"t": i, "v": v}) for i, v in enumerate(LIST)], "JSON"),
        (in_rows("[{1}]", ", "), "JSON"),
        (["ecg:", *(f"- {v}" for v in LIST)], "YAML"),
        (["date,rate,signal", f'2024-01-01 09:00:00,300,"{joined(LIST)}"'], "list inside one cell"),
        (["id,signal", *in_rows('{},"[{}]"', ", ")], "list inside one cell"),
        (["id,signal", *in_rows('"{}","{}"', ",")], "list inside one cell"),
        (["id,signal", *in_rows("{},{}", " ")], "list inside one cell"),
        (["id,signal", *in_rows("{},{}", ";")], "list inside one cell"),
        (["id;signal", *in_rows("{};{}", ",")], "list inside one cell"),
        (
            ["id,signal", *(f'{i},"{joined(LIST[i : i + 4])}"' for i in range(99))],
            "list inside one",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 25 else "",
)
def test_what_is_no_table_is_refused_by_its_name(read_text, content, name):
    with pytest.raises(ValueError, match=f"{name}.*one row per sample"):
        read_text(content, FS)


@pytest.mark.parametrize(
    "header",
    [['{"device": "x"}'], ["<info>", "<id>7</id>", "</info>"], ["<ECG>"], ["[Data]"]],
)
def test_a_table_below_such_a_header_is_read(read_text, header):
    assert_array_equal(read_text([*header, *LIST], FS).signals[:, 0], LIST)


@pytest.mark.parametrize("size", [2, 5, 16, 32])
@pytest.mark.parametrize("name", ["sample_{}", "ecg[{}]", "v{}", None])
def test_a_packet_in_each_row(read_text, size, name):
    names = [name.format(i) for i in range(size)] if name else ["ecg"]
    packets = list(enumerate(COUNTS.reshape(-1, size)))
    rows = [f"{5000 + i * size * 4},{joined(row)},97" for i, row in packets if i != 12]
    recording = read_text([joined(["timestamp_ms", *names, *["battery"] * bool(name)]), *rows])
    expected = np.where(np.arange(len(COUNTS)) // size == 12, np.nan, COUNTS)
    assert recording.fs == FS
    assert_array_equal(recording.signals, expected[:, None])


def test_packets_of_two_channels(read_text):
    both = np.column_stack([COUNTS, 500 - COUNTS[::-1]])
    names = joined(f"{stem}_{i}" for stem in ("ecg", "ref") for i in range(8))
    rows = np.hstack([column.reshape(-1, 8) for column in both.T])
    assert_array_equal(read_text([names, *map(joined, rows)], FS).signals, both)
    with pytest.raises(ValueError, match="8 samples of 2 channels"):
        read_text(list(map(joined, both.reshape(-1, 16))), FS)


@pytest.mark.parametrize("delays", [(0, 0, 0), (0, 1, 2), (2, 1, 0), (1, 0), (0, 1)])
def test_channels_that_are_alike_are_no_packet(read_text, delays):
    channels = np.column_stack([np.roll(COUNTS, delay) for delay in delays])
    assert_array_equal(read_text(list(map(joined, channels)), FS).signals, channels)


@pytest.mark.parametrize("hz", [500, 400, 250, 750])
def test_a_slower_column_is_interpolated_but_for_its_true_gap(read_text, hz):
    cells = [""] * len(TIME_S)
    for i in range(2 * hz):
        cells[int(i * 1000 / hz)] = np.sin(2 * np.pi * 5 * i / hz)
    cells[1000:1100] = [""] * 100
    recording = read_text(["time_s,ecg,emg", *map(joined, zip(TIME_S, cells, OTHER, strict=True))])
    missing = np.isnan(recording.signals[:, 0])
    assert missing[1000:1100].all() and missing.sum() < 105
    assert_allclose(recording.signals[:-4, 0][~missing[:-4]], WAVE[:-4][~missing[:-4]], atol=0.03)
    assert recording.roles == ["signal", "signal"]
    assert "Interpolated" in recording.notices[0]


@pytest.mark.parametrize("share", [0.05, 0.3, 0.5])
def test_samples_lost_at_random_stay_gaps(read_text, share):
    values = np.where(np.random.default_rng(0).random(len(WAVE)) < share, np.nan, WAVE)
    recording = read_text(["time_s,ecg", *map(joined, zip(TIME_S, values, strict=True))])
    assert_array_equal(recording.signals[:, 0], values)


def test_a_slower_sensor_with_a_time_column_of_its_own(read_text):
    slow = [f"{t},{v}" for t, v in zip(TIME_S[::4], WAVE[::4], strict=True)] + [","] * 1500
    rows = map(joined, zip(TIME_S, OTHER, slow, strict=True))
    recording = read_text(["X [s],EMG,X [s],ECG", *rows])
    assert (recording.fs, recording.channels) == (1000, ["EMG", "ECG"])
    assert_allclose(recording.signals[:-4, 1], WAVE[:-4], atol=1e-4)


@pytest.mark.parametrize("header", [[], ["n,ecg"], ["n,ecg,ax,ay,az"]])
@pytest.mark.parametrize("separator", [",", " "])
def test_extra_cells_in_every_tenth_row(read_text, header, separator):
    rows = [f"{i},{v}" + f",0.{i},1.{i},-0.{i}" * (i % 10 == 8) for i, v in enumerate(COUNTS)]
    recording = read_text([line.replace(",", separator) for line in header + rows], FS)
    assert_array_equal(recording.signals[:, 1], COUNTS)
    assert recording.roles[2:] == ["auxiliary"] * 3


def test_quoted_thousands_between_commas(read_text):
    rows = [f'{i * 4},"{v + 2000:,}"' for i, v in enumerate(LIST)]
    assert_array_equal(read_text(["time_ms,ecg", *rows]).signals[:, 0], np.add(LIST, 2000))


@pytest.mark.parametrize("line", [b"\n", b"\r", b"1,2\n"])
def test_a_gzip_that_unpacks_too_far(read_text, line):
    with pytest.raises(ValueError, match="unpacked size is over the limit"):
        read_text(gzip.compress(line * 2**20) * 300, FS)


@pytest.mark.parametrize("line", [b"\n", b"\r", b" \r\n", b",\n"])
def test_endless_blank_lines(read_text, line):
    with pytest.raises(ValueError, match="empty lines are over the limit"):
        read_text(b"ecg\n1\n2\n" + line * 3_000_000, FS)


def test_unpacked_bytes_count_against_the_size_limit(read_text, monkeypatch):
    packed = gzip.compress(b"ecg\n" + b"1\n2\n" * 9999)
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 10 * len(packed))
    with pytest.raises(ValueError, match="over the limit"):
        read_text(packed, FS)


def test_the_cap_on_gaps_holds_for_their_total(read_text):
    rows = np.arange(6000)
    times_s = rows / FS + rows // 300 * 4000 + (rows > 10)
    recording = read_text(["time_s,ecg", *(f"{t:.3f},{t % 7:.2f}" for t in times_s)])
    assert 6000 + FS < len(recording.signals) < 6200 + limits.ALWAYS_FILLED_SAMPLES
    assert np.isnan(recording.signals[11 : 11 + FS]).all()  # the short gap is still filled
    assert "too far ahead" in recording.notices[0]


def test_an_event_stays_beside_its_samples_after_a_pause_that_is_shortened(tmp_path):
    path, event = tmp_path / "a.edf", edfio.EdfAnnotation(1.5, None, "placeholder")
    edfio.Edf([edfio.EdfSignal(WAVE, 1000)], annotations=[event]).write(path)
    old, new = b"+1\x14\x14\0+1.5\x14placeholder", b"+90001\x14\x14\0+90001.5\x14hic"
    path.write_bytes(path.read_bytes().replace(b"EDF+C", b"EDF+D").replace(old, new))
    recording = read(path)
    assert len(recording.signals) == 2001
    assert recording.events[0].onset_s == pytest.approx(1.501)


def test_the_rate_has_a_limit(read_text):
    with pytest.raises(ValueError, match="over the limit of 200,000 Hz"):
        read_text(LIST, 1e6)
    with pytest.raises(ValueError, match="over the limit of 200,000 Hz"):
        read_text(["# fs = 1000000 Hz", *LIST])
