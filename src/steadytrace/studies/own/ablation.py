"""What each part is worth: `beatwise` with one parameter changed at a time, then the network."""

from typing import Any

import numpy as np
import pandas as pd

from steadytrace.cleaning import clean_with_details
from steadytrace.metrics.intervals import bootstrap
from steadytrace.reuse import reusing
from steadytrace.seeds import stream
from steadytrace.studies.benchmark.attempts import Attempt
from steadytrace.studies.benchmark.cases import Case
from steadytrace.studies.benchmark.scoring import Scorer
from steadytrace.studies.own.measures import share_kept
from steadytrace.studies.own.patients import Patients

DEFAULT = "the default"
VARIANTS: dict[str, dict[str, Any]] = {
    DEFAULT: {},
    "one pass": {"passes": 1},
    "one QRS shape": {"shapes": 1},
    "no rhythm": {"use_rhythm": False},
    "plain means of beats": {"follow_changes": False},
    "unknown beats not spared": {"keep_unknown": False},
    "the model alone, no smoother": {"caution": 1e-6, "keep_unknown": False},
    "neural": {"method": "neural"},
    "the network alone": {"method": "neural", "use_model": False},
}
BURST_GAIN = "bursts of em at 0 dB: gain (dB)"
EM_GAIN = "em at 0 dB: gain (dB)"
VENTRICULAR_KEPT = "em at 0 dB: ventricular beats kept (%)"
NO_NOISE = "no noise: signal over error (dB)"


def ablate(patients: Patients) -> pd.DataFrame:
    """Means over the patients, and their paired change from the default with a 95% interval.

    The cases and the scores are the benchmark's, whose leaderboard gives their median. But a part
    that matters to a few patients only would not move a median.
    """
    rows = []
    for ecg in patients.excerpts():
        cases = [patients.case(ecg, noise) for noise in ("em", "intermittent_em", "none")]
        with reusing():  # several variants fit the same heart model
            for variant, parameters in VARIANTS.items():
                rows.append({"variant": variant} | _measures(cases, parameters))
    variants = dict(list(pd.DataFrame(rows).groupby("variant", sort=False)))
    table = []
    for measure in (EM_GAIN, BURST_GAIN, VENTRICULAR_KEPT, NO_NOISE):
        for variant, scores in variants.items():
            values = scores[measure].dropna().to_numpy()
            if not len(values):
                continue
            changes = values - variants[DEFAULT][measure].dropna().to_numpy()
            change = bootstrap(changes, stream(patients.seed, "ablation", variant), np.mean)
            setting = " ".join(f"{key}={value}" for key, value in VARIANTS[variant].items())
            table.append((measure, variant, setting, len(values), values.mean(), *change))
    columns = ["measure", "variant", "parameters", "patients", "mean", "change", "low", "high"]
    return pd.DataFrame(table, columns=columns)


def _measures(cases: list[Case], parameters: dict[str, Any]) -> dict[str, float]:
    moving, bursting, quiet = cases
    output_mv, calmed_mv, untouched_mv = (
        clean_with_details(case.noisy_mv, case.fs, **{"method": "beatwise"} | parameters).signal
        for case in cases
    )
    beats = moving.landmarks.ventricular
    kept = share_kept(moving.truth_mv[beats], output_mv[beats])
    return {
        EM_GAIN: Scorer(moving).gain_db(Attempt(output_mv)),
        BURST_GAIN: Scorer(bursting).gain_db(Attempt(calmed_mv)),
        VENTRICULAR_KEPT: 100 * kept.mean() if len(beats) else np.nan,
        NO_NOISE: Scorer(quiet).snr_out_db(Attempt(untouched_mv)),
    }
