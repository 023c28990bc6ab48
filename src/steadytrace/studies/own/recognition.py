"""Whether `auto` takes readable ECG for an ECG, and nothing else. It has no say in "readable"."""

import numpy as np

from steadytrace.arrays import Floats, Ints, Mask
from steadytrace.cleaning import clean_with_details
from steadytrace.metrics.beats import match_beats
from steadytrace.outcome import Cleaned
from steadytrace.studies.own.measures import Logbook

LEADS = "readable leads"
STRIPS = "readable strips"
NOISY_STRIPS = "readable strips under em"
DIAGNOSTIC_STRIPS = "diagnostic strips"
OTHERS = "other signals"
OTHER_STRIPS = "strips of other signals"

_LEAST_BEATS = 4  # in a window; fewer may agree by chance


def agree(true: Ints, found: Ints, fs: float, windows: Ints) -> Mask:
    """In each window: are the beats found the true ones, but for one that an edge may cut off?"""

    def within(beats: Ints, window: Ints) -> Ints:
        return beats[(beats >= window[0]) & (beats <= window[-1])]

    counts = [match_beats(within(true, row), within(found, row), fs) for row in windows]
    return np.array([one.matched >= _LEAST_BEATS and one.errors <= 1 for one in counts], bool)


def add_kind(log: Logbook, check: str, name: str, cleaned: Cleaned, at_s: float = np.nan) -> None:
    """Log 1 if the signal was taken for an ECG, and else 0."""
    log.add(check, name, "auto", cleaned.kind == "ecg", at_s=at_s)


def add_strips(
    log: Logbook, check: str, name: str, samples: Floats, fs: float, windows: Ints, most: int
) -> None:
    """Hand over at most so many of the windows, evenly spread, each as a recording of its own."""
    count = min(most, len(windows))
    for window in (windows[(2 * k + 1) * len(windows) // (2 * count)] for k in range(count)):
        add_kind(log, check, name, clean_with_details(samples[window], fs), window[0] / fs)
