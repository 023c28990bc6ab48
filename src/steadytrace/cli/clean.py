"""`steadytrace clean`: read, clean, write, and say what was done."""

import math
from argparse import Namespace
from pathlib import Path

import numpy as np

from steadytrace.cli import console, kinds
from steadytrace.cli.job import clean_file
from steadytrace.cli.report import Channel, Heart, Report
from steadytrace.cli.request import Request

_SPANS_PRINTED = 8
_IN_MARKS = {"suppress": "", "keep": ", kept less wander and hum", "gap": ", written as gaps"}


def run(arguments: Namespace) -> None:
    output: Path = arguments.output

    def beside(ending: str) -> Path:
        return output.parent / f"{output.stem}.{ending}"

    request = Request(
        input=arguments.input,
        output=output,
        spans=beside("spans.csv"),
        plot=beside("png") if arguments.plot is True else arguments.plot,
        beats=beside("beats.csv") if arguments.beats is True else arguments.beats,
        quality=beside("quality.csv") if arguments.quality is True else arguments.quality,
        method=arguments.method,
        channels=arguments.channel,
        references=arguments.reference,
        fs=arguments.fs,
        mains_hz=arguments.mains,
        settings=arguments.set,
        kinds=arguments.kind,
        unreadable=arguments.unreadable,
        separate=arguments.separate,
        keep_all=arguments.keep_all,
    )
    report = clean_file(request)
    why = "for an ECG only, and not with every method; try --method auto, or --kind CHANNEL=ecg"
    if request.beats and not report.hearts:
        report.notices.append(f"{request.beats} has no rows: beats are found {why}")
    if request.quality and all(channel.quality is None for channel in report.channels):
        report.notices.append(f"{request.quality} has no rows: quality is judged {why}")
    print_report(request, report)


def print_report(request: Request, report: Report) -> None:
    console.say(report.headline)
    settings = "".join(f", {key}={value}" for key, value in report.parameters.items())
    against = f", against {', '.join(report.references)}" if report.references else ""
    for channel in report.channels:
        cleaning = f"cleaned with {request.method}{settings}{against}"
        console.say(f"{channel.name}: {'left unchanged' if channel.is_unchanged else cleaning}")
        for line in _account(channel, request):
            console.say(f"  {line}")
        for text in channel.notices:
            console.notice(f"{channel.name}: {text}")
    for heart in report.hearts:
        console.say(_pulse(heart, report))
    apart = ["+".join(report.lead_names(heart)) for heart in report.hearts if heart.beats.size]
    if len(apart) > 1 and not request.separate:
        console.say(f"cleaned apart, as their beats do not coincide: {', '.join(apart)}")
    for role, names in report.left_out.items():
        fate = "kept unchanged" if request.keep_all else "left out"
        console.say(f"{fate} as {role}: {', '.join(names)}")
    for text in report.notices:
        console.notice(text)
    console.say(f"wrote {', '.join(map(str, report.written))}")


def _account(channel: Channel, request: Request) -> list[str]:
    lines = [f"kind: {kinds.describe(channel.decision)}"] if channel.decision.kind else []
    lines += channel.notes
    if channel.missing:
        lines.append(f"gaps are kept: {console.counted(channel.missing, 'missing sample')}")
    if channel.spans:
        spans, held = console.counted(len(channel.spans), "span"), _IN_MARKS[request.unreadable]
        lines.append(f"marked {spans}, {channel.marked_s:.1f} s in all{held}; read no beats there:")
        for span in channel.spans[:_SPANS_PRINTED]:
            lines.append(f"  {span.start_s:.2f} to {span.end_s:.2f} s: {span.reason}")
        if len(channel.spans) > _SPANS_PRINTED:
            lines.append(f"  and {len(channel.spans) - _SPANS_PRINTED} more")
    if channel.quality is not None:
        # Rounded down, so that 100% means every second.
        percent = 1000 * np.count_nonzero(channel.usable) // len(channel.usable) / 10
        lines.append(
            f"usable: {percent:g}% of the seconds; mean quality {channel.mean_quality:.2f}"
        )
    return lines


def _pulse(heart: Heart, report: Report) -> str:
    leads = ", ".join(report.lead_names(heart))
    together = " (cleaned together)" if len(heart.leads) > 1 else ""
    rate = "unknown" if math.isnan(heart.rate_bpm) else f"{heart.rate_bpm:.0f} bpm"
    return f"{leads}{together}: {console.counted(len(heart.beats), 'beat')}, heart rate {rate}"
