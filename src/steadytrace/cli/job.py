"""Cleans one file into another. The command line and the workflow's sample sheet both use it."""

from contextlib import ExitStack
from pathlib import Path

from steadytrace.cli import console, sidecars
from steadytrace.cli.channels import clean_in_place
from steadytrace.cli.output import write_whole
from steadytrace.cli.report import Report
from steadytrace.cli.request import Request
from steadytrace.cli.selection import Selection, load
from steadytrace.io import writing
from steadytrace.io.atomic import atomic_path


def clean_file(request: Request) -> Report:
    """Every mistake that can be found before the slow work is; a failure writes nothing."""
    writing.check_targets(request.targets(), keep=[request.input])
    selection, report = load(request)
    clean_in_place(request, selection, report)
    with console.progress("writing"):
        _write(request, selection, report)
    return report


def _write(request: Request, selection: Selection, report: Report) -> None:
    carried = selection.carried
    report.written = writing.output_files(request.output, carried.annotations)
    with ExitStack() as unfinished:

        def pending(path: Path) -> Path:
            """A file that takes the place of `path` once all the others are written too."""
            report.written.append(path)
            return unfinished.enter_context(atomic_path(path))

        if request.spans.exists() or any(channel.spans for channel in report.channels):
            sidecars.write_spans(pending(request.spans), report.channels)
        if request.beats:
            sidecars.write_beats(pending(request.beats), report)
        if request.annotations:
            sidecars.write_annotations(pending(request.annotations), report, carried.places)
        if request.quality:
            sidecars.write_quality(pending(request.quality), report)
        if request.plot:
            _plot(pending(request.plot), request, report)
        if carried.whole:
            report.notices += write_whole(
                request.output, carried, carried.whole, selection.signals, selection.unchanged
            )
        else:
            report.notices += writing.write(
                request.output,
                selection.signals,
                report.fs,
                selection.names,
                selection.units,
                events=carried.events,
                annotations=carried.annotations,
            )


def _plot(path: Path, request: Request, report: Report) -> None:
    from steadytrace.figures.recording import Panel, before_and_after  # a second to import

    panels = []
    for index, channel in enumerate(report.channels):
        heart = report.heart_of(index)
        if channel.change:
            name = f"{channel.name}: left unchanged" if channel.is_unchanged else channel.name
            beats_s = heart.beats / report.fs if heart else None
            panels.append(
                Panel(name, channel.unit, channel.change, channel.spans, beats_s, channel.quality)
            )
    before_and_after(f"{request.input.name}, cleaned with {request.method}", panels).savefig(path)
    if len(panels) < len(report.channels):
        report.notices.append(f"the plot shows the first {len(panels)} channels; see --channel")
