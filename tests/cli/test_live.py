import io
import os
import signal
import sys
import threading
import time
import uuid

import numpy as np
import pandas as pd
import pytest

from steadytrace import Stream
from steadytrace.cli import main
from steadytrace.live.rows import RowPort
from steadytrace.simulate.walk import synthetic_walk

ECG = synthetic_walk(10).noisy_mv.round(4)
IIR = ("live", "--fs", 360, "--method", "iir")
# LSL looks for streams by multicast. This keeps it, and all that it sends, on the loopback device.
LOOPBACK = """\
[ports]
IPv6 = disable
[multicast]
ResolveScope = machine
ListenAddress = 127.0.0.1
MachineAddresses = {127.0.0.1}
[lab]
KnownPeers = {127.0.0.1}
[log]
level = -2
"""
PATIENCE_S = 120


def expected(samples, method="iir"):
    stream = Stream(360, method)
    return stream.join([stream.push(samples), stream.flush()])


@pytest.fixture
def pipe(monkeypatch):
    """Standard input gives each piece to one read. A function is called, and gives the piece."""

    def feed(*pieces):
        class Source(io.BytesIO):
            def read1(self, _):
                piece = left.pop(0) if left else b""
                return piece() if callable(piece) else piece

        left = list(pieces)
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(Source()))

    return feed


def lines(samples):
    return "".join(f"{value}\n" for value in samples).encode()


def test_rows_come_back_cleaned_with_their_other_columns(run, pipe):
    text = "ready!\r\ntime,ECG (mV)\r\n" + "".join(f"{k}.50,{x}\r\n" for k, x in enumerate(ECG))
    pipe(*(text[k : k + 777].encode() for k in range(0, len(text), 777)))
    done = run("live", "--fs", 360, "--beats", "beats.csv")
    table, stream = pd.read_csv(io.StringIO(done.out), dtype={"time": str}), expected(ECG, "auto")
    assert table["time"].tolist() == [f"{k}.50" for k in range(len(ECG))]
    np.testing.assert_allclose(table["ECG (mV)"], stream.signal, atol=1e-7)
    np.testing.assert_allclose(pd.read_csv("beats.csv").time_s, stream.beat_times_s, atol=1e-4)
    assert "passed over" in done.err and "the heart is known" in done.err


def test_a_bad_row_is_a_gap_and_a_notice(run, pipe):
    pipe(lines(ECG[:100]), b"1.\xff2\n1 2\ninf\n\n", lines(ECG[104:400]).rstrip())
    done = run(*IIR)
    assert np.flatnonzero(np.isnan(np.loadtxt(io.StringIO(done.out)))).tolist() == [
        *range(100, 104)
    ]
    assert done.out.count("\n") == 400
    assert "row 101 is a gap" in done.err and "4 rows could not be read" in done.err


def test_a_reference_column_is_used_and_passed_on(run, pipe):
    motion = np.random.default_rng(0).standard_normal(len(ECG))
    pipe(lines(f"{x}\t{m}" for x, m in zip(ECG + 5 * motion, motion, strict=True)))
    rows = np.loadtxt(io.StringIO(run(*IIR[:-1], "rls", "--reference", 1, "--set", "taps=1").out))
    assert np.std((rows[:, 0] - ECG)[720:]) < 0.2 and np.array_equal(rows[:, 1], motion)


def test_rows_are_written_while_the_input_is_still_open(run, pipe, capsys):
    written = []
    pipe(lines(ECG[:500]), lambda: written.append(capsys.readouterr().out.count("\n")) or b"")
    run(*IIR)
    assert written == [500 - 180]


def unplugged():
    raise OSError(5, "Input/output error")


@pytest.mark.parametrize(
    ("end", "status"), [(lambda: signal.raise_signal(signal.SIGTERM), 130), (unplugged, 1)]
)
def test_an_interruption_or_a_lost_port_flushes_what_is_held(run, pipe, end, status):
    pipe(lines(ECG[:500]), end, lines(ECG))
    done = run(*IIR, ok=False)
    assert done.status == status
    np.testing.assert_allclose(np.loadtxt(io.StringIO(done.out)), expected(ECG[:500]).signal, 1e-7)


def test_an_interruption_in_the_middle_of_the_work_loses_no_row(run, pipe, monkeypatch):
    write, numbers = RowPort.write, [signal.SIGTERM]

    def interrupted(port, part):
        while numbers:
            signal.raise_signal(numbers.pop())
        write(port, part)

    monkeypatch.setattr(RowPort, "write", interrupted)
    pipe(lines(ECG[:500]), lines(ECG))
    assert run(*IIR, ok=False).out.count("\n") == 500


def test_a_closed_pipe_ends_it_quietly_with_the_beats_written(pipe, tmp_path, monkeypatch):
    reader, writer = os.pipe()
    os.close(reader)
    pipe(lines(ECG), lines(ECG))
    with os.fdopen(writer, "w") as closed, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", closed)
        assert main(["live", "--fs", "360", "--beats", str(tmp_path / "beats.csv")]) == 141
    assert len(pd.read_csv(tmp_path / "beats.csv")) == len(expected(ECG, "auto").beats)


def test_a_terminal_shows_heart_rate_and_quality(run, pipe, monkeypatch):
    pipe(lines(ECG[:720]), lines(ECG[720:]))
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    shown = run("live", "--fs", 360).err
    assert "looking for the heart" in shown and " bpm, quality 0." in shown


@pytest.mark.parametrize(
    ("arguments", "text", "remedy"),
    [
        (["live"], b"1\n", "--fs 360"),
        (IIR, b"hello\nworld\n", "no rows of numbers"),
        ([*IIR, "--channel", "V5"], b"I,II\n1,2\n", "0 'I', 1 'II'"),
        ([*IIR[:-1], "rls"], b"1\n", "needs --reference"),
    ],
)
def test_a_mistake_gets_its_remedy(run, pipe, arguments, text, remedy):
    pipe(text)
    assert remedy in run(*arguments, ok=False).err


def test_the_example_plays_no_faster_than_real_time_and_can_be_piped_in(run, pipe):
    started_s = time.monotonic()
    header, *rows = run("example", "--live", "--duration", 1).out.splitlines()
    assert time.monotonic() - started_s >= 1 and header == "synthetic ECG (mV)"
    np.testing.assert_allclose(np.array(rows, float), synthetic_walk(1).noisy_mv, atol=1e-4)
    pipe(lines([header, *rows]))
    assert run(*IIR).out.startswith(f"{header}\n")


def test_lsl_names_its_extra(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "pylsl", None)
    assert "steadytrace[live]" in run("live", "--lsl", "any", ok=False).err


@pytest.fixture(scope="session")
def pylsl(tmp_path_factory):
    assert "pylsl" not in sys.modules, "it may have read another config"
    config = tmp_path_factory.mktemp("lsl") / "lsl_api.cfg"
    config.write_text(LOOPBACK)
    os.environ["LSLAPICFG"] = str(config)
    return pytest.importorskip("pylsl")


def test_an_lsl_stream_that_is_not_there_is_named(pylsl, run, monkeypatch):
    monkeypatch.setattr("steadytrace.live.lsl.FIND_S", 0.1)
    assert "no LSL stream named 'absent'" in run("live", "--lsl", "absent", ok=False).err


def test_an_lsl_stream_is_published_with_its_stamps_and_its_beats(pylsl, monkeypatch):
    monkeypatch.setattr("steadytrace.live.lsl.FIND_S", PATIENCE_S)
    monkeypatch.setattr("steadytrace.live.lsl.LslPort.close", lambda _: received.wait(PATIENCE_S))
    name, received, stream = uuid.uuid4().hex, threading.Event(), expected(ECG, "auto")
    source = pylsl.StreamOutlet(pylsl.StreamInfo(name, "ECG", 1, 360, pylsl.cf_double64, name))
    command = threading.Thread(target=main, args=(["live", "--lsl", name],), daemon=True)
    command.start()
    inlets = {}
    for suffix in ("clean", "beats"):
        [info] = pylsl.resolve_byprop("name", f"{name}-{suffix}", timeout=PATIENCE_S)
        inlets[suffix] = pylsl.StreamInlet(info)
        inlets[suffix].open_stream(PATIENCE_S)

    def pull(suffix, count):
        return [inlets[suffix].pull_sample(PATIENCE_S) for _ in range(count)]

    assert source.wait_for_consumers(PATIENCE_S)
    stamps = 1000 + np.arange(len(ECG)) / 360.1
    source.push_chunk(ECG[:, None], stamps.tolist())
    pulled = pull("clean", len(ECG) - 90)  # the last hop falls on the last sample
    del source
    samples, sent = zip(*pulled, *pull("clean", 90), strict=True)
    markers, beat_stamps = zip(*pull("beats", len(stream.beats)), strict=True)
    received.set()
    command.join(PATIENCE_S)
    assert not command.is_alive()
    assert np.array_equal(np.ravel(samples), stream.signal)
    # LSL measures the offset between the two clocks, which a busy machine blurs.
    np.testing.assert_allclose(sent, stamps, atol=0.1)
    np.testing.assert_allclose(
        beat_stamps, np.interp(stream.beats, range(len(ECG)), sent), atol=0.01
    )
    assert [label for label, _ in markers] == stream.beat_labels.tolist()
