"""`steadytrace clean`: hands the flags to `clean_recording`, and says what was done."""

import math
from argparse import Namespace

from steadytrace.cli import console
from steadytrace.cli.console import counted
from steadytrace.recordings import kinds
from steadytrace.recordings.findings import Channel, Heart
from steadytrace.recordings.folders import are_many
from steadytrace.recordings.outputs import name_outputs
from steadytrace.recordings.pipeline import clean_recording
from steadytrace.recordings.result import CleanedRecording

_SPANS_PRINTED = 8
_IN_MARKS = {"suppress": "", "keep": ", kept less wander and hum", "gap": ", written as gaps"}


def run(arguments: Namespace) -> None:
    keywords = vars(arguments) | {"progress": console.progress}
    _, inputs, output, suffix = map(keywords.pop, ("command", "input", "output", "format"))
    if suffix or are_many(inputs, output):
        from steadytrace.cli import many  # its summary needs pandas

        many.run(inputs, output, suffix, keywords)
        return
    result = clean_recording(inputs[0], output, **keywords)
    print_result(result)
    why = "for an ECG only, and not with every method; try --method auto, or --kind CHANNEL=ecg"
    outputs = name_outputs(output, beats=arguments.beats, quality=arguments.quality)
    if arguments.beats and not result.hearts:
        console.notice(f"{outputs.beside('beats')} has no rows: beats are found {why}")
    if arguments.quality and all(own.found.quality is None for own in result.accounts):
        console.notice(f"{outputs.beside('quality')} has no rows: quality is judged {why}")


def print_result(result: CleanedRecording) -> None:
    """Say what became of each channel and each heart of the `result`, and what was written."""
    request = result.request
    console.say(console.headline(result.origin.path, result.recording))
    settings = "".join(f", {key}={value}" for key, value in request.parameters.items())
    against = f", against {', '.join(result.references)}" if result.references else ""
    cleaning = f"cleaned with {request.method.name}{settings}{against}"
    for channel in result.accounts:
        console.say(f"{channel.name}: {'left unchanged' if channel.is_unchanged else cleaning}")
        for line in _account(channel, request.unreadable):
            console.say(f"  {line}")
        for text in channel.found.notices:
            console.notice(f"{channel.name}: {text}")
    for file in result.corrections.files:
        console.say(f"read {counted(len(result.corrections.edits), 'correction')} from {file.name}")
    for heart in result.hearts:
        console.say(_pulse(heart))
    apart = ["+".join(heart.names) for heart in result.hearts if heart.beats.size]
    if len(apart) > 1 and not request.separate:
        console.say(f"cleaned apart, as their beats do not coincide: {', '.join(apart)}")
    for role, names in result.left_out.items():
        fate = "kept unchanged" if request.keep_all else "left out"
        console.say(f"{fate} as {role}: {', '.join(names)}")
    for text in result.notices:
        console.notice(text)
    console.say(f"wrote {', '.join(map(str, result.written))}")


def _account(channel: Channel, unreadable: str) -> list[str]:
    lines = [f"kind: {kinds.describe(channel.decision)}"] if channel.decision.kind else []
    lines += channel.found.notes
    if channel.missing:
        lines.append(f"gaps are kept: {counted(channel.missing, 'missing sample')}")
    if spans := channel.found.spans:
        marked = f"marked {counted(len(spans), 'span')}, {channel.marked_s:.1f} s in all"
        lines.append(f"{marked}{_IN_MARKS[unreadable]}; read no beats there:")
        for span in spans[:_SPANS_PRINTED]:
            lines.append(f"  {span.start_s:.2f} to {span.end_s:.2f} s: {span.reason}")
        if len(spans) > _SPANS_PRINTED:
            lines.append(f"  and {len(spans) - _SPANS_PRINTED} more")
    if channel.found.quality is not None:
        usable = console.percent(channel.usable_share)
        lines.append(f"usable: {usable} of the seconds; mean quality {channel.mean_quality:.2f}")
    return lines


def _pulse(heart: Heart) -> str:
    together = " (cleaned together)" if len(heart.leads) > 1 else ""
    rate = "unknown" if math.isnan(heart.rate_bpm) else f"{heart.rate_bpm:.0f} bpm"
    beats = counted(len(heart.beats), "beat")
    return f"{', '.join(heart.names)}{together}: {beats}, heart rate {rate}"
