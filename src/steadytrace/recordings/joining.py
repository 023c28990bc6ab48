"""Finds the leads that show one heart, and cleans each such group together."""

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
        and results[index].quality is not None
        and results[index].kind in ("ecg", None)  # a heartbeat may also leak into another signal
    }
    positions = list(leads)
    found = group_leads(list(leads.values()), fs)
    groups = [[positions[member] for member in group] for group in found if len(group) > 1]
    for group in groups:
        with (
            gathered(recorded, group, folder) as before,
            gathered(signals, group, folder) as after,
        ):
            joined = join_leads(before, after, fs, [results[index] for index in group], unreadable)
        for index, lead in zip(group, joined, strict=True):
            results[index] = lead
    return groups
