"""The files that go beside the cleaned samples: marked spans, beats and quality."""

import csv
import math
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from steadytrace.cli.report import Channel, Report
from steadytrace.io.writers.delimited import as_text

_END_OF_ANNOTATIONS = b"\0\0"
_LAST_WFDB_CHANNEL = 255  # an annotation's channel is one byte


def write_spans(path: Path, channels: Sequence[Channel]) -> None:
    rows = (
        (as_text(channel.name), round(span.start_s, 4), round(span.end_s, 4), span.reason)
        for channel in channels
        for span in channel.spans
    )
    _write_rows(path, "channel,start_s,end_s,reason", rows)


def write_beats(path: Path, report: Report) -> None:
    """A row for each beat. Leads that were cleaned together share their rows, as "I+II"."""
    names = [as_text("+".join(report.lead_names(heart))) for heart in report.hearts]
    rows = (
        (name, sample, round(sample / report.fs, 6), _rounded(interval_s, 6), int(usable))
        for name, heart in zip(names, report.hearts, strict=True)
        for sample, interval_s, usable in zip(
            heart.beats.tolist(), heart.intervals_s.tolist(), heart.usable, strict=True
        )
    )
    _write_rows(path, "channel,sample,time_s,interval_s,usable", rows)


def write_quality(path: Path, report: Report) -> None:
    """A row for each started second of each channel that has a quality."""
    rows = (
        (as_text(channel.name), second, _rounded(float(quality), 3), int(usable))
        for channel in report.channels
        if channel.quality is not None
        for second, (quality, usable) in enumerate(
            zip(channel.quality, channel.usable, strict=True)
        )
    )
    _write_rows(path, "channel,start_s,quality,usable", rows)


def write_annotations(path: Path, report: Report, places: Sequence[int]) -> None:
    """The beats as WFDB annotations, on the channel of each heart's first lead.

    `places` gives the output channel of each of the report's channels.
    No beat is classified. They are labelled N, as WFDB's own detectors label them, but Q where
    every lead is marked.
    """
    import wfdb  # a second to import

    beats = sorted(
        (sample, min(places[heart.leads[0]], _LAST_WFDB_CHANNEL), "N" if usable else "Q")
        for heart in report.hearts
        for sample, usable in zip(heart.beats.tolist(), heart.usable, strict=True)
    )
    if not beats:  # which wfdb refuses to write
        path.write_bytes(_END_OF_ANNOTATIONS)
        return
    samples, channels, symbols = map(np.array, zip(*beats, strict=True))
    with tempfile.TemporaryDirectory() as folder:  # wfdb chooses the file's name itself
        wfdb.wrann("beats", "qrs", samples, symbols, chan=channels, fs=report.fs, write_dir=folder)
        path.write_bytes(Path(folder, "beats.qrs").read_bytes())


def _rounded(value: float, decimals: int) -> float | None:
    return None if math.isnan(value) else round(value, decimals)


def _write_rows(path: Path, header: str, rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(f"{header}\n")
        csv.writer(file, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC).writerows(rows)
