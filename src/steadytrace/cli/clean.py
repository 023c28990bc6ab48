"""`steadytrace clean`: read, clean, write, and say what was done."""

from argparse import Namespace
from pathlib import Path

from steadytrace.cli import console
from steadytrace.cli.job import Channel, Report, Request, clean_file

_SPANS_PRINTED = 8


def run(arguments: Namespace) -> None:
    output: Path = arguments.output
    request = Request(
        input=arguments.input,
        output=output,
        spans=output.parent / f"{output.stem}.spans.csv",
        plot=output.parent / f"{output.stem}.png" if arguments.plot is True else arguments.plot,
        method=arguments.method,
        channels=arguments.channel,
        references=arguments.reference,
        fs=arguments.fs,
        mains_hz=arguments.mains,
        settings=arguments.set,
    )
    print_report(request, clean_file(request))


def print_report(request: Request, report: Report) -> None:
    console.say(report.headline)
    settings = "".join(f", {key}={value}" for key, value in report.parameters.items())
    against = f", against {', '.join(report.references)}" if report.references else ""
    for channel in report.channels:
        console.say(f"{channel.name}: cleaned with {request.method}{settings}{against}")
        for line in _account(channel):
            console.say(f"  {line}")
        for text in channel.notices:
            console.notice(f"{channel.name}: {text}")
    for kind, names in report.left_out.items():
        console.say(f"left out as {kind}: {', '.join(names)}")
    for text in report.notices:
        console.notice(text)
    console.say(f"wrote {', '.join(map(str, report.written))}")


def _account(channel: Channel) -> list[str]:
    lines = list(channel.notes)
    if channel.missing:
        lines.append(f"gaps are kept: {console.counted(channel.missing, 'missing sample')}")
    if channel.spans:
        spans = console.counted(len(channel.spans), "span")
        lines.append(f"marked {spans}, {channel.marked_s:.1f} s in all; read no beats there:")
        for span in channel.spans[:_SPANS_PRINTED]:
            lines.append(f"  {span.start_s:.2f} to {span.end_s:.2f} s: {span.reason}")
        if len(channel.spans) > _SPANS_PRINTED:
            lines.append(f"  and {len(channel.spans) - _SPANS_PRINTED} more")
    return lines
