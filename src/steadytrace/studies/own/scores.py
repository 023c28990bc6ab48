"""Each patient's scores on the cases that have targets, with those of the methods to beat."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np
import pandas as pd

from steadytrace.arrays import Floats
from steadytrace.cleaning import clean_with_details
from steadytrace.dsp.filters import zero_phase
from steadytrace.io.corpus import LabelledEcg
from steadytrace.metrics.beats import detect_beats, match_beats
from steadytrace.metrics.fidelity import snr_gain_db
from steadytrace.registry import get_method
from steadytrace.simulate.mixing import power_gain
from steadytrace.simulate.references import REFERENCES
from steadytrace.studies.benchmark.attempts import attempt
from steadytrace.studies.benchmark.cases import FOUR_TIMES_DB, TRUTH_CUTOFF_HZ, Case
from steadytrace.studies.benchmark.design import NO_REFERENCE
from steadytrace.studies.benchmark.scoring import Scorer
from steadytrace.studies.benchmark.tuning import grid_points
from steadytrace.studies.own.measures import clean_with_neurokit2
from steadytrace.studies.own.patients import Patients, scores_of
from steadytrace.studies.own.recordings import Recordings

Score = tuple[str, str, float]  # case, method, value
_COLUMNS = ["record", "case", "method", "value"]
_METHODS = ("beatwise", "iir")

STEADY_EM = "em at 0 dB"
BURSTS_OF_EM = "bursts of em as strong as the ECG"
LARGE_BURSTS_OF_EM = "bursts of em four times the ECG"
STEADY_MA = "ma at 0 dB"
STEADY_BW = "bw at 0 dB"
# A case's name, with its noise and SNR.
STRONG = {
    BURSTS_OF_EM: ("intermittent_em", 0),
    LARGE_BURSTS_OF_EM: ("intermittent_em", FOUR_TIMES_DB),
    STEADY_EM: ("em", 0),
    STEADY_MA: ("ma", 0),
    STEADY_BW: ("bw", 0),
}
# A case's name, with the SNR of its electrode motion and its reference.
WEAK = {
    f"em at {level_db} dB, reference: {information}": (level_db, information)
    for level_db, information in product((12, 18), (NO_REFERENCE, *REFERENCES))
}
NO_NOISE = "no noise"
ONE_NOISY_LEAD = "ludb, em at 0 dB on one chest lead"
ALONE = "auto on that lead alone"
REGRESSION = "regression on the other leads"
_CHEST_LEADS = ("v1", "v2", "v3", "v4", "v5", "v6")


def score_beatwise(patients: Patients, stress_tests: Sequence[LabelledEcg]) -> pd.DataFrame:
    """A row for each record, case and method. `stress_tests` are nstdb's own noisy records."""
    rows = [(ecg.name, *row) for ecg in patients.excerpts() for row in _scores(patients, ecg)]
    rows += [(ecg.name, *row) for ecg in stress_tests for row in _stress_test(ecg)]
    return pd.DataFrame(rows, columns=_COLUMNS)


def _scores(patients: Patients, ecg: LabelledEcg) -> Iterator[Score]:
    for noise, method in product(("em", "bw", "ma"), _METHODS):
        yield noise, method, patients.scores(ecg, method, noise)["snr_gain_db"]

    for kind in ("drifting", "useless"):
        aided = patients.scores(ecg, "beatwise", "em", information=kind)
        yield kind, "beatwise", aided["snr_gain_db"]
    yield "drifting", "rls", _best_rls_db(patients.case(ecg, "em"))

    # The benchmark scores a recorded input against itself. Here its own wander counts as noise.
    quiet, recorded = patients.case(ecg, "none"), patients.case(ecg, "none", truth="recorded")
    for method in _METHODS:
        output_mv = clean_with_details(recorded.noisy_mv, recorded.fs, method).signal
        for name, scores in (
            ("none", patients.scores(ecg, method, "none")),
            ("recorded", scores_of(quiet, output_mv)),
        ):
            yield name, method, scores["snr_out_db"]
            yield f"{name}_st", method, scores["st_error_uv"]

    for method, outside in (dict.fromkeys(_METHODS) | {"neurokit2": clean_with_neurokit2}).items():
        scores = patients.scores(ecg, method, "burst", outside=outside)
        yield "burst", method, scores["missed"] + scores["false"]


def _best_rls_db(case: Case) -> float:
    """The grid's best point for this very case, which favours RLS."""
    rls, reference, scorer = get_method("rls"), case.reference("drifting"), Scorer(case)
    points = grid_points(rls).values()
    return max(scorer.gain_db(attempt(rls, case.noisy_mv, case.fs, reference, p)) for p in points)


def _stress_test(ecg: LabelledEcg) -> Iterator[Score]:
    outputs = {m: clean_with_details(ecg.main_lead_mv, ecg.fs, m).signal for m in _METHODS}
    outputs["neurokit2"] = clean_with_neurokit2(ecg.main_lead_mv, ecg.fs)
    for method, output_mv in outputs.items():
        found = detect_beats(output_mv, ecg.fs)
        yield "nstdb", method, match_beats(ecg.beat_samples, found, ecg.fs).errors


def score_auto(patients: Patients, recordings: Recordings) -> pd.DataFrame:
    """A row for each record, case and method, in dB."""
    rows = [(ecg.name, *row) for ecg in patients.excerpts() for row in _one_lead(patients, ecg)]
    for turn, strip in enumerate(recordings.strips()):
        lead = _CHEST_LEADS[turn % len(_CHEST_LEADS)]
        scores = _twelve_leads(strip.ecg, lead, recordings)
        rows += [(f"ludb {strip.ecg.name} {lead}", *row) for row in scores]
    return pd.DataFrame(rows, columns=_COLUMNS)


def _one_lead(patients: Patients, ecg: LabelledEcg) -> Iterator[Score]:
    def gain_db(method: str, noise: str, level_db: float, information: str = NO_REFERENCE) -> float:
        return patients.scores(ecg, method, noise, level_db, information)["snr_gain_db"]

    for name, (noise, level_db) in STRONG.items():
        for method in ("auto", "beatwise", "iir"):
            yield name, method, gain_db(method, noise, level_db)

    for name, (level_db, information) in WEAK.items():
        yield name, "auto", gain_db("auto", "em", level_db, information)
        yield name, "iir", gain_db("iir", "em", level_db)
        if information != NO_REFERENCE:
            yield name, "rls", gain_db("rls", "em", level_db, information)

    for method in ("auto", "beatwise", "neural"):
        yield NO_NOISE, method, patients.scores(ecg, method, "none")["snr_out_db"]


def _twelve_leads(ecg: LabelledEcg, lead: str, recordings: Recordings) -> Iterator[Score]:
    """The gain on the noisy lead, over the whole strip and about its mean."""
    leads_mv, column = (
        zero_phase(ecg.signals_mv, ecg.fs, TRUTH_CUTOFF_HZ, "highpass"),
        ecg.leads.index(lead),
    )
    truth_mv = leads_mv[:, column] - leads_mv[:, column].mean()
    motion_mv = recordings.motion_mv(len(truth_mv), ecg.fs, "together", ecg.name)
    noisy_mv = truth_mv + motion_mv * power_gain(truth_mv, motion_mv, 0.0)
    leads_mv[:, column] = noisy_mv
    outputs = {
        "auto": clean_with_details(leads_mv, ecg.fs, together=True).signal[:, column],
        ALONE: clean_with_details(noisy_mv, ecg.fs).signal,
        REGRESSION: regress(noisy_mv, np.delete(leads_mv, column, axis=1)),
    }
    for method, output_mv in outputs.items():
        gain_db = snr_gain_db(truth_mv, noisy_mv, output_mv - output_mv.mean())
        yield ONE_NOISY_LEAD, method, float(gain_db)


def regress(noisy_mv: Floats, others_mv: Floats) -> Floats:
    """The least-squares mixture of the other leads that is nearest to the noisy one."""
    centred_mv = others_mv - others_mv.mean(axis=0)
    return centred_mv @ np.linalg.lstsq(centred_mv, noisy_mv, rcond=None)[0]
