"""Every score of one attempt on one case."""

from functools import cached_property
from typing import Any

import numpy as np

from steadytrace.arrays import Floats, Ints, Mask
from steadytrace.metrics import clinical, fidelity
from steadytrace.metrics.beats import detect_beats, match_beats
from steadytrace.reuse import reusable
from steadytrace.studies.benchmark.attempts import Attempt
from steadytrace.studies.benchmark.cases import Case

# Left out at each end. Else a filter's start-up would weigh 30 times more in a minute's excerpt
# than in a whole record.
MARGIN_S = 2.0
EXACT_DB = 100.0  # any smaller error is rounding

# What a failed attempt scores, so that it pulls a median down and never drops out of it.
_WORST = {
    "snr_gain_db": -np.inf,
    "snr_out_db": -np.inf,
    "correlation": -1.0,
    "mse_mv2": np.inf,
    "r_squared": -np.inf,
    "prd_percent": np.inf,
    "max_error_mv": np.inf,
    "st_error_uv": np.inf,
    "r_error_uv": np.inf,
    "t_error_uv": np.inf,
    "qrs_error_uv": np.inf,
    "normal_shape": -1.0,
    "ventricular_shape": -1.0,
}
SCORES = tuple(_WORST)


class Scorer:
    """Scores attempts on one case. A constant offset is no error: it is not part of an ECG."""

    def __init__(self, case: Case) -> None:
        margin = round(MARGIN_S * case.fs)
        self._case = case
        self._span = slice(margin, len(case.truth_mv) - margin)
        self._truth_mv = self._centred(case.truth_mv)
        self._snr_in_db = self._snr_db(self._centred(case.noisy_mv))

    def gain_db(self, attempt: Attempt) -> float:
        """The one score that tuning needs."""
        return self.snr_out_db(attempt) - self._snr_in_db

    def snr_out_db(self, attempt: Attempt) -> float:
        """The truth's power over the error's, which a case with no noise has too."""
        if attempt.output_mv is None:
            return -np.inf
        return self._snr_db(self._centred(attempt.output_mv))

    def scores(self, attempt: Attempt) -> dict[str, Any]:
        """NaN marks a score that the case cannot have, such as a gain with no noise."""
        if attempt.output_mv is None:
            possible = self._waveform_scores(self._case.noisy_mv)
            scores = {key: np.nan if np.isnan(possible[key]) else _WORST[key] for key in SCORES}
            scores |= self.beat_counts(np.empty(0, dtype=np.int64))
        else:
            scores = self._output_scores(attempt.output_mv)
        marked_percent = 100 * attempt.marked_s * self._case.fs / len(self._case.truth_mv)
        return scores | {"marked_percent": marked_percent, "failure": attempt.failure}

    @reusable  # a hum remover often hands back its input, and a useless reference changes nothing
    def _output_scores(self, output_mv: Floats) -> dict[str, float]:
        detected = detect_beats(output_mv, self._case.fs)
        return self._waveform_scores(output_mv) | self.beat_counts(detected)

    def _waveform_scores(self, output_mv: Floats) -> dict[str, float]:
        truth, estimate = self._truth_mv, self._centred(output_mv)
        snr_out_db = self._snr_db(estimate)
        return {
            "snr_gain_db": snr_out_db - self._snr_in_db if self._snr_in_db < EXACT_DB else np.nan,
            "snr_out_db": snr_out_db,
            "correlation": float(np.nan_to_num(fidelity.correlation(truth, estimate))),
            "mse_mv2": float(fidelity.mse(truth, estimate)),
            "r_squared": float(fidelity.r_squared(truth, estimate)),
            "prd_percent": float(fidelity.prd_percent(truth, estimate)),
            "max_error_mv": float(fidelity.max_error(truth, estimate)),
            **clinical.clinical_errors(self._case.truth_mv, output_mv, self._landmarks),
        }

    @cached_property
    def _landmarks(self) -> clinical.Landmarks:
        case, inside = self._case, self._inside(self._case.beats)
        beats, is_ventricular = case.beats[inside], case.is_ventricular[inside]
        return clinical.find_landmarks(case.truth_mv, case.fs, beats, is_ventricular)

    def beat_counts(self, detected: Ints) -> dict[str, int]:
        """A beat just inside the margin may be matched by one just outside."""
        beats, fs = self._case.beats, self._case.fs
        labelled = match_beats(beats[self._inside(beats)], detected, fs)
        false = match_beats(beats, detected[self._inside(detected)], fs).false
        return {"matched": labelled.matched, "missed": labelled.missed, "false": false}

    def _inside(self, samples: Ints) -> Mask:
        return (samples >= self._span.start) & (samples < self._span.stop)

    def _centred(self, samples: Floats) -> Floats:
        return samples[self._span] - samples[self._span].mean()

    def _snr_db(self, estimate_mv: Floats) -> float:
        return min(float(fidelity.snr_db(self._truth_mv, estimate_mv)), EXACT_DB)


def impulse_scores(attempt: Attempt, fs: float) -> dict[str, Any]:
    """Of an attempt on `clinical.impulse_mv`."""
    result = clinical.ImpulseResult(np.inf, np.inf, 0.0)
    if attempt.output_mv is not None:
        result = clinical.impulse_result(attempt.output_mv, fs)
    return result._asdict() | {"passes": result.passes, "failure": attempt.failure}
