"""Each patient's scores on the cases that have targets, with those of the methods to beat."""

from collections.abc import Iterator, Sequence
from itertools import product

import pandas as pd

from steadytrace.arrays import Floats, Ints
from steadytrace.cleaning import clean_with_details
from steadytrace.extras import from_extra
from steadytrace.io.corpus import LabelledEcg
from steadytrace.metrics.clinical import clinical_errors
from steadytrace.metrics.fidelity import snr_db
from steadytrace.registry import get_method
from steadytrace.studies.beatwise.measures import detector_errors, gain_db
from steadytrace.studies.beatwise.patients import Patients
from steadytrace.studies.benchmark.cases import Case

Score = tuple[str, str, float]  # case, method, value
_SETTLING_S = 2.0


def score(patients: Patients, stress_tests: Sequence[LabelledEcg]) -> pd.DataFrame:
    """A row for each record, case and method. `stress_tests` are nstdb's own noisy records."""
    rows = [(ecg.name, *row) for ecg in patients.excerpts() for row in _scores(patients, ecg)]
    for ecg in stress_tests:
        errors = _errors("nstdb", ecg.main_lead_mv, ecg.fs, ecg.beat_samples)
        rows += [(ecg.name, *row) for row in errors]
    return pd.DataFrame(rows, columns=["record", "case", "method", "value"])


def _cleaned(case: Case, method: str, reference: Floats | None = None) -> Floats:
    return clean_with_details(case.noisy_mv, case.fs, method, reference).signal


def _scores(patients: Patients, ecg: LabelledEcg) -> Iterator[Score]:
    for noise, method in product(("em", "bw", "ma"), ("beatwise", "iir")):
        case = patients.case(ecg, noise)
        yield noise, method, gain_db(case, _cleaned(case, method))

    case = patients.case(ecg, "em")
    for kind in ("drifting", "useless"):
        yield kind, "beatwise", gain_db(case, _cleaned(case, "beatwise", case.reference(kind)))
    yield "drifting", "rls", _best_rls_db(case)

    quiet = patients.case(ecg, "none")
    recorded = patients.case(ecg, "none", truth="recorded")
    # The truth holds its filter's start and end transients, and the record as recorded does not.
    settled = slice(round(_SETTLING_S * ecg.fs), -round(_SETTLING_S * ecg.fs))
    for name, case, scored in (("none", quiet, slice(None)), ("recorded", recorded, settled)):
        for method in ("beatwise", "iir"):
            output_mv = _cleaned(case, method)
            yield name, method, float(snr_db(quiet.truth_mv[scored], output_mv[scored]))
            errors = clinical_errors(quiet.truth_mv, output_mv, quiet.landmarks)
            yield f"{name}_st", method, errors["st_error_uv"]

    case = patients.case(ecg, "burst")
    yield from _errors("burst", case.noisy_mv, case.fs, case.beats)


def _best_rls_db(case: Case) -> float:
    """The grid's best point for this very case, which favours RLS."""
    grid, reference = get_method("rls").grid, case.reference("drifting")
    settings = (dict(zip(grid, values, strict=True)) for values in product(*grid.values()))
    results = (clean_with_details(case.noisy_mv, case.fs, "rls", reference, **s) for s in settings)
    return max(gain_db(case, result.signal) for result in results)


def _errors(name: str, noisy_mv: Floats, fs: float, beats: Ints) -> Iterator[Score]:
    outputs = {m: clean_with_details(noisy_mv, fs, m).signal for m in ("beatwise", "iir")}
    with from_extra("workflow"):
        import neurokit2
    outputs["neurokit2"] = neurokit2.ecg_clean(noisy_mv, sampling_rate=round(fs))
    for method, output_mv in outputs.items():
        yield name, method, detector_errors(beats, output_mv, fs)
