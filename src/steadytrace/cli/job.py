"""Cleans one file into another. The command line and the workflow's sample sheet both use it."""

import csv
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.cleaning import clean_with_details
from steadytrace.cli import console, options
from steadytrace.cli.parallel import map_channels, shared_columns
from steadytrace.io import writing
from steadytrace.io.atomic import atomic_path
from steadytrace.io.writers.delimited import as_text
from steadytrace.metrics.overview import Change, describe_change
from steadytrace.outcome import Cleaned, Span
from steadytrace.registry import get_method

_MOST_PLOTTED = 12


@dataclass(frozen=True)
class Request:
    input: Path
    output: Path
    spans: Path  # written if anything is marked, or to replace an earlier run's
    plot: Path | None = None
    method: str = "auto"
    channels: Sequence[str] = ()
    references: Sequence[str] = ()
    fs: float | None = None
    mains_hz: float | None = None
    settings: Sequence[str] = ()
    threads: int | None = None  # by default, every core


@dataclass(frozen=True)
class Channel:
    """What became of one channel."""

    name: str
    unit: str
    missing: int
    notes: tuple[str, ...]
    notices: tuple[str, ...]
    spans: tuple[Span, ...]
    change: Change | None  # only if it is to be plotted

    @property
    def marked_s(self) -> float:
        return sum(span.end_s - span.start_s for span in self.spans)


@dataclass
class Report:
    headline: str
    fs: float
    length: int
    parameters: dict[str, Any]
    references: list[str]
    left_out: dict[str, list[str]]  # names by the kind of channel
    notices: list[str]
    channels: list[Channel] = field(default_factory=list)
    written: list[Path] = field(default_factory=list)


@dataclass(frozen=True)
class _Selection:
    signals: Floats  # each channel is contiguous, and is overwritten once it is cleaned
    reference: Floats | None
    names: list[str]
    units: list[str]


def clean_file(request: Request) -> Report:
    """Every mistake that can be found before the slow work is; a failure writes nothing."""
    writing.check_targets(_targets(request), keep=[request.input])
    selection, report = _load(request)
    report.channels = _clean_in_place(request, selection, report)
    with console.progress("writing"), ExitStack() as pending:
        report.written = writing.output_files(request.output)
        if request.spans.exists() or any(channel.spans for channel in report.channels):
            write_spans(pending.enter_context(atomic_path(request.spans)), report.channels)
            report.written.append(request.spans)
        if request.plot:
            _plot(pending.enter_context(atomic_path(request.plot)), request, report)
            report.written.append(request.plot)
        report.notices += writing.write(
            request.output, selection.signals, report.fs, selection.names, selection.units
        )
    return report


def write_spans(path: Path, channels: Sequence[Channel]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
        file.write("channel,start_s,end_s,reason\n")
        table.writerows(
            (as_text(channel.name), round(span.start_s, 4), round(span.end_s, 4), span.reason)
            for channel in channels
            for span in channel.spans
        )


def _targets(request: Request) -> list[Path]:
    targets = [*writing.output_files(request.output), request.spans]
    if request.plot:
        writing.check_suffix(request.plot, [".png", ".pdf", ".svg"])
        targets.append(request.plot)
    return targets


def _load(request: Request) -> tuple[_Selection, Report]:
    """Only the chosen channels outlive this call, which matters for a day-long file."""
    method = get_method(request.method)
    options.check_reference(method, bool(request.references))
    parameters = options.parameters(method, request.settings, request.mains_hz)
    recording = options.read_input(request.input, request.fs)
    writing.check_targets(_targets(request), keep=recording.files)
    chosen, sensors = options.choose_channels(recording, request.channels, request.references)

    names = recording.channels
    left_out: dict[str, list[str]] = {}
    for index, role in enumerate(recording.roles):
        if not request.channels and index not in chosen + sensors:
            left_out.setdefault(role, []).append(names[index])
    report = Report(
        headline=options.headline(request.input, recording),
        fs=recording.fs,
        length=len(recording.signals),
        parameters=parameters,
        references=[names[i] for i in sensors],
        left_out=left_out,
        notices=list(recording.notices),
    )
    if request.mains_hz and "mains_hz" not in method.defaults:
        report.notices.append(f"{method.name} removes no hum, so --mains has no effect")
    selection = _Selection(
        signals=shared_columns(recording.signals, chosen),
        reference=recording.signals[:, sensors] if sensors else None,
        names=[names[i] for i in chosen],
        units=[recording.units[i] for i in chosen],
    )
    return selection, report


def _clean_in_place(request: Request, selection: _Selection, report: Report) -> list[Channel]:
    def clean(index: int, stop: int) -> Cleaned:
        reference = None if selection.reference is None else selection.reference[:stop]
        samples = selection.signals[:stop, index]
        return clean_with_details(
            samples, report.fs, request.method, reference, **report.parameters
        )

    def work(index: int) -> Channel:
        name, samples = selection.names[index], selection.signals[:, index]
        try:
            cleaned = clean(index, report.length)
        except ValueError as error:
            raise ValueError(f"{name}: {error}") from error
        plotted = request.plot and index < _MOST_PLOTTED
        change = describe_change(samples, cleaned.signal, report.fs) if plotted else None
        samples[:] = cleaned.signal
        missing = int(np.count_nonzero(np.isnan(samples)))
        unit = selection.units[index]
        return Channel(name, unit, missing, cleaned.notes, cleaned.notices, cleaned.spans, change)

    return map_channels(work, partial(clean, 0), selection.signals, request.threads)


def _plot(path: Path, request: Request, report: Report) -> None:
    from steadytrace.figures.recording import Panel, before_and_after  # a second to import

    panels = [Panel(c.name, c.unit, c.change, c.spans) for c in report.channels if c.change]
    before_and_after(f"{request.input.name}, cleaned with {request.method}", panels).savefig(path)
    if len(panels) < len(report.channels):
        report.notices.append(f"the plot shows the first {len(panels)} channels; see --channel")
