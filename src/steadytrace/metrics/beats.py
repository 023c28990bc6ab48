"""Beat detection as a score. The detector is SleepECG's, which no method here uses."""

from dataclasses import dataclass

import numpy as np

from steadytrace.arrays import Floats, Ints
from steadytrace.extras import from_extra

MATCH_WINDOW_S = 0.15  # as in ANSI/AAMI EC57


@dataclass(frozen=True)
class BeatCounts:
    matched: int
    missed: int
    false: int

    @property
    def errors(self) -> int:
        return self.missed + self.false

    @property
    def sensitivity(self) -> float:
        return self.matched / max(self.matched + self.missed, 1)

    @property
    def precision(self) -> float:
        return self.matched / max(self.matched + self.false, 1)


def detect_beats(ecg: Floats, fs: float) -> Ints:
    """Beat samples by SleepECG's Pan-Tompkins detector, from the `workflow` extra."""
    with from_extra("workflow"):
        from sleepecg import detect_heartbeats

    if np.ptp(ecg) == 0:
        return np.empty(0, dtype=np.int64)
    return detect_heartbeats(ecg, fs).astype(np.int64)


def match_beats(labelled: Ints, detected: Ints, fs: float) -> BeatCounts:
    """Pair sorted beats one to one where they lie within the match window."""
    window = MATCH_WINDOW_S * fs
    truths, found = labelled.tolist(), detected.tolist()
    matched = i = j = 0
    while i < len(truths) and j < len(found):
        if abs(truths[i] - found[j]) <= window:
            matched, i, j = matched + 1, i + 1, j + 1
        elif truths[i] < found[j]:
            i += 1
        else:
            j += 1
    return BeatCounts(matched, len(truths) - matched, len(found) - matched)
