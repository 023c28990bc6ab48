"""What each method gains on a live signal, against the delay that it is allowed."""

import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from steadytrace.arrays import Floats
from steadytrace.cleaning import clean_with_details
from steadytrace.io.corpus import Half, LabelledEcg
from steadytrace.live.catalogue import ShortDelayError
from steadytrace.live.stream import Stream
from steadytrace.outcome import Cleaned, DivergenceError
from steadytrace.registry import get_method
from steadytrace.reuse import reusable
from steadytrace.studies.benchmark.attempts import DIVERGED, Attempt, checked, reference_for
from steadytrace.studies.benchmark.cases import Case, build_case
from steadytrace.studies.benchmark.design import HEADLINE_NOISE, HEADLINE_SNR_DB, NO_REFERENCE
from steadytrace.studies.benchmark.scoring import MARGIN_S, Scorer

USUAL_DELAY_S = 0.5
OFFLINE = np.inf  # in the place of a delay
SETTLED_S = 20.0  # a stream is scored from here on
_PUSH_S = 0.1
_HUM_REMOVERS = ("mains", "notch", "plim")
_SENSORS = "sensors"


@reusable  # two of the safety checks clean the same case
def clean_live(
    samples: Floats,
    fs: float,
    method: str = "auto",
    delay_s: float = USUAL_DELAY_S,
    reference: Floats | None = None,
) -> Cleaned:
    """Push a recording through a stream, a tenth of a second at a time, and join the parts."""
    stream, step = Stream(fs, method, delay_s), round(_PUSH_S * fs)
    parts = [
        stream.push(
            samples[at : at + step], None if reference is None else reference[at : at + step]
        )
        for at in range(0, len(samples), step)
    ]
    return stream.join([*parts, stream.flush()])


def plan(methods: Sequence[str], delays_s: Sequence[float]) -> Iterator[tuple[str, str, float]]:
    """Yield each noise, method and delay to try.

    A method meets the noise that it is for at every delay. The network is costly, so only the
    first of `auto` and `neural` does that, and it also meets bursts and no noise at one delay.
    """
    networks = [name for name in ("auto", "neural") if name in methods]
    for method in (name for name in methods if name in Stream.methods()):
        noise = "mains" if method in _HUM_REMOVERS else HEADLINE_NOISE
        own_s = [USUAL_DELAY_S] if method in networks[1:] else delays_s
        yield from ((noise, method, delay_s) for delay_s in (*own_s, OFFLINE))
    for method in networks[:1]:
        for noise in ("burst", "none"):
            yield from ((noise, method, delay_s) for delay_s in (USUAL_DELAY_S, OFFLINE))


def score_delays(
    ecgs: Sequence[LabelledEcg],
    noises: Mapping[str, Floats],
    methods: Sequence[str],
    delays_s: Sequence[float],
    seed: int,
    half: Half = "second",
) -> pd.DataFrame:
    """Return a row for each noise, method and delay, over all the excerpts.

    Gains are medians over the patients, and F1 is over all their beats. `detector_f1_percent` is
    that of the benchmark's detector on the output, and `own_f1_percent` that of the method's own
    beats. A delay that is too short for a method has no row.
    """
    rows = []
    for noise, method, delay_s in plan(methods, delays_s):
        try:
            if delay_s != OFFLINE:  # this also loads the method before the clock starts
                Stream(ecgs[0].fs, method, delay_s)
        except ShortDelayError:
            continue
        snr_db = None if noise in ("burst", "none") else HEADLINE_SNR_DB
        information = _SENSORS if get_method(method).reference == "required" else NO_REFERENCE
        cases = (build_case(ecg, noise, snr_db, half, noises, seed=seed) for ecg in ecgs)
        scores = pd.DataFrame([_scores(case, method, delay_s, information) for case in cases])
        names = {"noise": noise, "information": information, "method": method, "delay_s": delay_s}
        rows.append(names | _summary(scores))
    return pd.DataFrame(rows)


def _scores(case: Case, method: str, delay_s: float, information: str) -> dict[str, Any]:
    reference, started_s = reference_for(case, information), time.process_time()
    try:
        if delay_s == OFFLINE:
            done = clean_with_details(case.noisy_mv, case.fs, method, reference)
        else:
            done = clean_live(case.noisy_mv, case.fs, method, delay_s, reference)
    except DivergenceError:
        done = None
    load = (time.process_time() - started_s) * case.fs / len(case.noisy_mv)
    start = round((SETTLED_S - MARGIN_S) * case.fs)
    scorer = Scorer(_from(case, start))
    attempt = checked(done.signal[start:], case.noisy_mv) if done else Attempt(None, DIVERGED)
    scores = scorer.scores(attempt) | {"load": np.nan if delay_s == OFFLINE else load}
    if done and done.beats is not None:
        counts = scorer.beat_counts(np.asarray(done.beats) - start)
        scores |= {f"own_{name}": count for name, count in counts.items()}
    return scores


def _from(case: Case, start: int) -> Case:
    later = case.beats >= start
    return replace(
        case,
        truth_mv=case.truth_mv[start:],
        noise_mv=case.noise_mv[start:],
        noisy_mv=case.noisy_mv[start:],
        beats=case.beats[later] - start,
        is_ventricular=case.is_ventricular[later],
    )


def _summary(scores: pd.DataFrame) -> dict[str, float]:
    def f1_percent(prefix: str) -> float:
        if f"{prefix}matched" not in scores:
            return np.nan
        matched, missed, false = (scores[prefix + n].sum() for n in ("matched", "missed", "false"))
        return 200 * matched / max(2 * matched + missed + false, 1)

    return {
        "patients": len(scores),
        "failures": int((scores.failure != "").sum()),
        "snr_gain_db": float(np.median(scores.snr_gain_db)),
        "snr_out_db": float(np.median(scores.snr_out_db)),
        "st_error_uv": float(np.median(scores.st_error_uv)),
        "detector_f1_percent": f1_percent(""),
        "own_f1_percent": f1_percent("own_"),
        "percent_of_core": 100 * float(np.median(scores.load)),
    }
