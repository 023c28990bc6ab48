"""Writes the review page: one file that holds the samples, the scripts and Plotly."""

import itertools
import json
import math
from dataclasses import asdict, replace
from html import escape
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import Any

import numpy as np
from plotly.offline import get_plotlyjs

from steadytrace.arrays import Floats
from steadytrace.outcome import BEAT_LABELS
from steadytrace.review import corrections, packing, stops
from steadytrace.review.content import Beats, Content

MOST_TRACES = 16
_SCRIPTS = ("samples.js", "edits.js", "overview.js", "paper.js", "controls.js")
_OVERVIEW_BINS = 1200  # about one a pixel


def write_page(path: Path, content: Content) -> list[str]:
    """Write the page for the `content` to `path`. Return what it thinned or left out."""
    content, notices = _with_few_traces(content)
    odd, removals = stops.odd_beats(content), stops.largest_removals(content)
    marks_s = sorted(span.start_s for trace in content.traces for span in trace.spans)
    in_turn = itertools.zip_longest(marks_s, [s for s, _ in odd], [s for s, _ in removals])
    thinning = packing.choose_thinning(
        content, (s for own in in_turn for s in own if s is not None)
    )
    if thinning.stride > 1:
        notices.append(
            f"the review page is thinned to the lowest and highest of every {2 * thinning.stride} "
            f"samples, apart from {len(thinning.spared) * packing.PIECE_S:,} s at the first marks "
            "and odd beats and the largest removals; it has every beat, mark and event"
        )
    data = _describe(content) | {"odd": odd, "removals": removals, "notices": notices}
    data["samples"] = packing.pack(content, thinning)

    folder = files("steadytrace.review")
    page = Template(folder.joinpath("page.html").read_text("utf-8")).substitute(
        title=escape(content.title),
        style=folder.joinpath("page.css").read_text("utf-8"),
        plotly=get_plotlyjs(),
        # With no "<", a user's text cannot end the element that holds it.
        data=json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"),
        scripts="\n".join(folder.joinpath(name).read_text("utf-8") for name in _SCRIPTS),
    )
    path.write_text(page, encoding="utf-8", errors="replace", newline="\n")
    return notices


def _with_few_traces(content: Content) -> tuple[Content, list[str]]:
    """The leads of the hearts come first among the channels that the page has room for."""
    if len(content.traces) <= MOST_TRACES:
        return content, []
    leads = {name for heart in content.hearts for name in heart.leads}
    traces = sorted(content.traces, key=lambda trace: trace.name not in leads)[:MOST_TRACES]
    names = {trace.name for trace in traces}
    hearts = [heart for heart in content.hearts if heart.leads[0] in names]
    notice = f"the review page shows {MOST_TRACES} of {len(content.traces)} channels; see --channel"
    return replace(content, traces=traces, hearts=hearts), [notice]


def _describe(content: Content) -> dict[str, Any]:
    duration_s = content.length / content.fs
    bin_s = math.ceil(duration_s / _OVERVIEW_BINS)
    starts = np.arange(0, math.ceil(duration_s), bin_s)
    traces = [
        {
            "name": trace.name,
            "unit": trace.unit,
            "height": height,
            "isUnchanged": trace.is_unchanged,
            "spans": [[own.start_s, own.end_s, own.code, own.reason] for own in trace.spans],
            "quality": None
            if trace.quality is None
            else _numbers(np.fmin.reduceat(trace.quality, starts), 2),
        }
        for trace, height in zip(content.traces, content.heights, strict=True)
    ]
    hearts = [
        {
            "leads": heart.leads,
            "times": _numbers(heart.times_s, 4),
            "labels": "".join(heart.labels),
            "rate": _rates(heart, bin_s),
        }
        for heart in content.hearts
    ]
    earlier = [asdict(edit).items() for edit in content.corrections.edits]
    saved = {
        "steadytrace_corrections": corrections.VERSION,
        "checksums": {t.name: corrections.checksum(t.before, content.fs) for t in content.traces},
        "edits": [{key: own for key, own in edit if own is not None} for edit in earlier],
    }
    return {
        "fs": content.fs,
        "duration": duration_s,
        "bin": bin_s,
        "traces": traces,
        "hearts": hearts,
        "events": sorted([own.onset_s, own.duration_s or 0, own.text] for own in content.events),
        "meanings": BEAT_LABELS,
        "sameBeat": corrections.SAME_BEAT_S,
        "reason": corrections.REASON,
        "saved": saved,
        "savedAs": f"{content.stem}{corrections.ENDING}",
    }


def _rates(heart: Beats, bin_s: int) -> dict[str, list[float | None]]:
    """The mean rate in each bin that holds a beat. An unknown one breaks the line."""
    bins, members = np.unique(heart.times_s // bin_s, return_inverse=True)
    is_known = ~np.isnan(heart.intervals_s)
    with np.errstate(invalid="ignore", divide="ignore"):
        sums_s = np.bincount(members, np.nan_to_num(heart.intervals_s))
        rates_bpm = 60 * np.bincount(members, is_known) / sums_s
    return {"x": _numbers((bins + 0.5) * bin_s, 1), "y": _numbers(rates_bpm, 1)}


def _numbers(values: Floats, decimals: int) -> list[float | None]:
    return [own if math.isfinite(own) else None for own in np.round(values, decimals).tolist()]
