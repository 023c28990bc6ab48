"""The filter's output beside its inputs and its two controls."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.cleaning import clean_with_details
from steadytrace.methods.two_frequency import cancel, learn_k1
from steadytrace.registry import get_method
from steadytrace.studies.rosell1995.model import FS, Channels

METHOD = "two_frequency"
CONTROLS = ("constant", "other_trial")
OUTPUTS = (METHOD, *CONTROLS)

Traces = dict[str, Floats]


def filtered(sessions: Sequence[Channels], **parameters: Any) -> Iterator[tuple[Channels, Traces]]:
    """Each session with its LF, HF and `OUTPUTS`. K1 is learnt in the step named normal.

    A control changes only the second stage's reference: to a constant, or to the next session's.
    """
    settings = {**get_method(METHOD).defaults, **parameters}
    stage = settings["memory_s"], settings["limit"], settings["order"]
    if settings["ratio"] is None:
        quiet = sessions[0].steps["normal"]
        settings["calibration_start_s"] = quiet.start / FS
        settings["calibration_s"] = (quiet.stop - quiet.start) / FS

    for session, other in zip(sessions, [*sessions[1:], sessions[0]], strict=True):
        if settings["ratio"] is None:
            k1 = learn_k1(other.high[quiet], other.low[quiet], FS, settings["learning_s"])
        else:
            k1 = 1 / settings["ratio"]
        primary = (session.high + session.low) / 2
        cleaned = clean_with_details(session.high, FS, METHOD, session.low, **settings)
        traces = {
            "LF": session.low,
            "HF": session.high,
            METHOD: cleaned.signal,
            "constant": cancel(primary, np.full_like(primary, primary.std()), FS, *stage),
            "other_trial": cancel(primary, other.low - k1 * other.high, FS, *stage),
        }
        yield session, traces


def sar_percent(trace: Floats, session: Channels, step: str) -> float:
    """The SAR of Table III: RMS in normal breathing over RMS in a step without breathing."""
    return float(100 * trace[session.steps["normal"]].std() / trace[session.steps[step]].std())


def improvement_percent(before: Any, after: Any) -> Any:
    """Eq. 15."""
    return 100 * (after - before) / before


def breathing_in(trace: Floats, volume: Floats) -> tuple[float, float]:
    """The gain of breathing in a trace, and its power over all the rest in dB: eq. 14's SAR."""
    trace, volume = trace - trace.mean(), volume - volume.mean()
    gain = trace @ volume / (volume @ volume)
    return float(gain), float(10 * np.log10(np.var(gain * volume) / np.var(trace - gain * volume)))
