"""Beyond the protocol: an error in K1, the cardiac artefact, and breathing during motion."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from steadytrace.studies.rosell1995 import theory
from steadytrace.studies.rosell1995.filtering import (
    OUTPUTS,
    breathing_in,
    filtered,
    improvement_percent,
    sar_percent,
)
from steadytrace.studies.rosell1995.model import FS, PROTOCOL, Channels, Physics, Step
from steadytrace.studies.rosell1995.population import Population

SETTLED, AS_BUILT = "ideal channels, settled filter", "full model, the paper's filter"

_CALIBRATION = PROTOCOL[1]
# The second half is scored. Eq. 14 needs a long run, for chance correlation to average out.
_STEADY_S = {SETTLED: 720, AS_BUILT: 120}
_ENDLESS_MEMORY_S = 1e6


def gain_error(
    population: Population,
    runs: int,
    errors: Sequence[float],
    high_sars_db: Sequence[float],
    **parameters: Any,
) -> pd.DataFrame:
    """Table II's mean subject breathes and moves the arms, while K1 is set wrong by `errors`."""
    published = population.published
    ratios = theory.ventilation_ratio(published), published["ratios"]["arms"][0]
    models = {
        SETTLED: (replace(population, physics=Physics()), {"memory_s": _ENDLESS_MEMORY_S}),
        AS_BUILT: (population, parameters),
    }
    limits = {"on": published["limit"], "off": None}
    rows = []
    for (model, (people, settings)), sar_db in product(models.items(), high_sars_db):
        step = Step("both", _STEADY_S[model], "normal", "arms")
        sessions = list(_steady_sessions(people, runs, step, ratios, sar_db))
        late = slice(round(step.duration_s * FS / 2), None)
        for error, (limiter, limit) in product(errors, limits.items()):
            changes = {"ratio": ratios[0] / (1 + error), "limit": limit}
            where = [model, sar_db, error, limiter, theory.eq14_db(*ratios, error, sar_db)]
            rows += [
                [*where, name, *breathing_in(traces[name][late], session.volume[late])]
                for session, traces in filtered(sessions, **{**settings, **changes})
                for name in OUTPUTS
            ]
    columns = ["model", "high_sar_db", "gain_error", "limiter", "eq14_db", "output"]
    return pd.DataFrame(rows, columns=[*columns, "breathing_gain", "sar_db"])


def _steady_sessions(
    population: Population, runs: int, step: Step, pair: tuple[float, float], sar_db: float
) -> Iterator[Channels]:
    breathing_ratio, motion_ratio = pair
    size = breathing_ratio / motion_ratio * 10 ** (-sar_db / 20)
    for run in range(runs):
        subject = population.subject("steady", run)
        ratios = {**subject.ratios, "normal": breathing_ratio, "arms": motion_ratio}
        subject = replace(subject, ratios=ratios, motion_sizes={"arms": size})
        yield population.record(subject, [step], "steady", run)


def cardiac(
    population: Population, subjects: int, sizes: Sequence[float], **parameters: Any
) -> pd.DataFrame:
    """Breathing, then a pause that only the heartbeat fills. The model's own size comes too.

    Averaging the channels lowers the noise in the pause whatever the reference, so the verdicts
    use `over_constant`: the improvement over the control that does only that.
    """
    protocol = [_CALIBRATION, Step("pause", 20)]
    rows = []
    for size in sorted({population.physics.cardiac, *sizes}):
        sessions = population.with_physics(cardiac=size).cohort("cardiac", subjects, protocol)
        for session, traces in filtered(sessions, **parameters):
            sar = {name: sar_percent(trace, session, "pause") for name, trace in traces.items()}
            before = np.array([sar["LF"], sar["constant"]])
            rows += [[size, name, *improvement_percent(before, sar[name])] for name in OUTPUTS]
    return pd.DataFrame(rows, columns=["size", "output", "over_LF", "over_constant"])


def together(population: Population, subjects: int, **parameters: Any) -> pd.DataFrame:
    """Section III-C: a limb moves without breathing, then with it.

    `weight_error` compares the mix of the channels that best follows the pneumotachometer with
    the one that eq. 5 takes from motion alone.
    """
    rows = []
    for limb in ("arms", "legs"):
        protocol = [_CALIBRATION, Step("alone", 15, None, limb), Step("both", 30, "normal", limb)]
        for session, traces in filtered(population.cohort(limb, subjects, protocol), **parameters):
            alone, both = session.steps["alone"], session.steps["both"]
            channels = np.column_stack([session.high[both], session.low[both]])
            high, low = np.linalg.lstsq(channels - channels.mean(axis=0), session.volume[both])[0]
            motion_ratio = np.polyfit(session.low[alone], session.high[alone], 1)[0]
            error = -low / high / motion_ratio - 1
            sar_db = {k: breathing_in(x[both], session.volume[both])[1] for k, x in traces.items()}
            rows += [[limb, k, error, sar_db["LF"], sar_db[k] - sar_db["LF"]] for k in OUTPUTS]
    columns = ["manoeuvre", "output", "weight_error", "low_sar_db", "sar_gain_db"]
    return pd.DataFrame(rows, columns=columns)
