"""Whether the times of `auto`'s beats are fine enough for heart-rate variability."""

from itertools import product

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.cleaning import clean_with_details
from steadytrace.metrics.beats import MATCH_WINDOW_S
from steadytrace.seeds import stream
from steadytrace.simulate.ecg import sinus_rhythm
from steadytrace.simulate.shapes import beats_of_shape
from steadytrace.studies.own.measures import Logbook

RMSSD = {"narrow": "RMSSD of narrow beats", "notched": "RMSSD in bundle-branch block"}

_RATES_HZ = (125.0, 130.0, 250.0, 500.0)  # 130 Hz is that of a common chest strap
# The range of the heart rate, and the variability. In exercise RMSSD is a fraction of a sample.
_STATES = {"at rest": ((55, 80), 0.03), "in exercise": ((130, 160), 0.01)}
_DURATION_S = 60.0
_EDGE_S = 1.0  # a beat that an end of the record cuts has no exact time
_NOISE_MV = 0.01


def rmssd_ms(times_s: Floats) -> float:
    """The root mean square of the differences between successive intervals."""
    return 1000 * float(np.sqrt(np.mean(np.diff(times_s, 2) ** 2)))


def measure_rmssd(log: Logbook, subject: str, seed: int) -> None:
    """The error of RMSSD, from every beat reported, in a synthetic ECG whose times are exact."""
    for (shape, check), state, fs in product(RMSSD.items(), _STATES, _RATES_HZ):
        rng, (range_bpm, variability) = stream(seed, check, subject, state, fs), _STATES[state]
        true_s = sinus_rhythm(_DURATION_S, rng, rng.uniform(*range_bpm), variability).times_s
        lead_mv = beats_of_shape(shape, true_s, round(_DURATION_S * fs), fs, rng)
        cleaned = clean_with_details(rng.normal(lead_mv, _NOISE_MV), fs)
        found_s = np.array(() if cleaned.beat_times_s is None else cleaned.beat_times_s)
        true_s = true_s[(true_s > _EDGE_S) & (true_s < _DURATION_S - _EDGE_S)]
        first_s, last_s = true_s[0] - MATCH_WINDOW_S, true_s[-1] + MATCH_WINDOW_S
        found_s = found_s[(found_s > first_s) & (found_s < last_s)]
        error_ms = abs(rmssd_ms(found_s) - rmssd_ms(true_s)) if len(found_s) > 2 else np.inf
        log.add(check, f"{subject} {state}", "auto", error_ms, detail=f"{fs:g} Hz")
