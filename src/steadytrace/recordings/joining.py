"""Finds the leads that show one heart, and cleans each such group together."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.cleaning import join_leads
from steadytrace.metrics.coincidence import Lead, group_leads
from steadytrace.metrics.heart_rate import unreadable_runs
from steadytrace.outcome import Cleaned
from steadytrace.recordings.columns import gathered


def join_hearts(
    recorded: Floats,
    signals: Floats,
    candidates: list[int],
    results: list[Cleaned],
    fs: float,
    unreadable: str,
    folder: Path | None,
) -> list[list[int]]:
    """Join the candidates whose beats coincide, and update `signals` and `results` in place.

    Args:
        recorded: all channels, as they were read.
        signals: all channels, as they were cleaned one by one.
        candidates: the rising positions in `signals` of the channels that may be ECG leads.
        results: each channel's result. Its samples are not read.
        fs: the sampling rate in Hz.
        unreadable: "suppress" or "keep".
        folder: where a large working copy may be kept.

    Returns:
        The positions of the leads of each group that was joined.
    """
    leads = {
        index: Lead(beats, unreadable_runs(signals[:, index], fs, results[index].spans))
        for index in candidates
        if isinstance(beats := results[index].beats, np.ndarray)
    }
    positions = list(leads)
    found = group_leads(list(leads.values()), fs)
    groups = [[positions[member] for member in group] for group in found if len(group) > 1]
    for group in groups:
        with (
            gathered(recorded, group, folder) as before,
            gathered(signals, group, folder) as after,
        ):
            joint = join_leads(before, after, fs, [results[index] for index in group], unreadable)
        for column, index in enumerate(group):
            results[index] = _one_lead(joint, column, results[index])
    return groups


def _one_lead(joint: Cleaned, column: int, alone: Cleaned) -> Cleaned:
    """One lead's part of a joint result."""
    return replace(
        alone,
        notes=_lines_of(joint.notes, column),
        notices=_lines_of(joint.notices, column),
        spans=tuple(replace(span, channel=0) for span in joint.spans if span.channel == column),
        beats=joint.beats,
        beat_times_s=joint.beat_times_s,
        beat_labels=joint.beat_labels,
        quality=None if joint.quality is None else joint.quality[:, column],
    )


def _lines_of(lines: Sequence[str], column: int) -> tuple[str, ...]:
    """The lines that start with this column's number, less that, and those about all columns."""
    own = (line.removeprefix(f"channel {column}: ") for line in lines)
    return tuple(line for line in own if not re.match(r"channel \d+: ", line))
