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
    """Count the beats that `pair_beats` pairs, and those that it leaves over."""
    matched = len(pair_beats(labelled, detected, fs)[0])
    return BeatCounts(matched, len(labelled) - matched, len(detected) - matched)


def pair_beats(labelled: Ints, detected: Ints, fs: float) -> tuple[Ints, Ints]:
    """Pair sorted beats one to one within the match window, and return their places in each."""
    window = MATCH_WINDOW_S * fs
    truths, found = labelled.tolist(), detected.tolist()
    pairs = []
    i = j = 0
    while i < len(truths) and j < len(found):
        if abs(truths[i] - found[j]) <= window:
            pairs.append((i, j))
            i, j = i + 1, j + 1
        elif truths[i] < found[j]:
            i += 1
        else:
            j += 1
    places = np.array(pairs, np.int64).reshape(-1, 2)
    return places[:, 0], places[:, 1]
