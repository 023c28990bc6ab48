"""The rows of the sample sheet's summary."""

import math
from typing import Any

from steadytrace.cli.report import Report
from steadytrace.cli.request import Request
from steadytrace.io.writers.delimited import as_text

UNCHANGED = "left unchanged"


def summary_rows(recording: str, request: Request, report: Report) -> list[dict[str, Any]]:
    """A row for each channel. What a method does not find, such as beats, is left empty."""
    rows = []
    for index, channel in enumerate(report.channels):
        heart, decision = report.heart_of(index), channel.decision
        others = [report.channels[i].name for i in heart.leads if i != index] if heart else []
        rows.append(
            {
                "recording": recording,
                "channel": as_text(channel.name),
                "unit": as_text(channel.unit),
                "method": request.method,
                "fs_hz": report.fs,
                "duration_s": report.length / report.fs,
                "gaps_s": channel.missing / report.fs,
                "marked_s": channel.marked_s,
                "notes": UNCHANGED if channel.is_unchanged else as_text(". ".join(channel.notes)),
                "notices": as_text(". ".join([*channel.notices, *report.notices])),
                "kind": decision.kind or "",
                "kind_from": as_text(decision.source) if decision.kind else "",
                "together_with": as_text(";".join(others)),
                "beats": str(len(heart.beats)) if heart else "",
                "heart_rate_bpm": heart.rate_bpm if heart else math.nan,
                "usable_share": channel.usable_share,
                "mean_quality": channel.mean_quality,
            }
        )
    return rows
