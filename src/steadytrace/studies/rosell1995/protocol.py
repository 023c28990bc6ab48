"""The seven manoeuvres: Tables I-III, and how the improvement moves with filter and model."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import signal

from steadytrace.arrays import Floats
from steadytrace.metrics.fidelity import correlation
from steadytrace.studies.rosell1995.filtering import (
    OUTPUTS,
    breathing_in,
    filtered,
    improvement_percent,
    sar_percent,
)
from steadytrace.studies.rosell1995.model import BREATHINGS, FS, MOTIONS, PROTOCOL, Channels
from steadytrace.studies.rosell1995.population import Population

_WINDOW_S = 15

Cohorts = Sequence[Sequence[Channels]]


def record_cohorts(population: Population, count: int, size: int) -> Cohorts:
    return [population.cohort(cohort, size, PROTOCOL) for cohort in range(count)]


def compare_channels(cohorts: Cohorts) -> pd.DataFrame:
    """Correlation and HF/LF slope (eq. 1) in the middle 15 s of each manoeuvre."""
    half = round(_WINDOW_S * FS / 2)
    rows = []
    for cohort, sessions in enumerate(cohorts):
        for subject, session in enumerate(sessions, 1):
            for name in (*BREATHINGS, *MOTIONS):
                middle = (session.steps[name].start + session.steps[name].stop) // 2
                window = slice(middle - half, middle + half)
                high, low = session.high[window], session.low[window]
                r = float(correlation(high, low))
                rows.append([cohort, subject, name, r, r * high.std() / low.std()])
    return pd.DataFrame(rows, columns=["cohort", "subject", "manoeuvre", "correlation", "ratio"])


def score(cohorts: Cohorts, **parameters: Any) -> pd.DataFrame:
    """Table III's columns for every subject, motion and output.

    `breathing_kept` is the least gain of the three kinds of breathing, relative to the mean of the
    channels. `faster` is the output's mean frequency during the motion over that at LF.
    """
    rows = []
    for cohort, sessions in enumerate(cohorts):
        for subject, (session, traces) in enumerate(filtered(sessions, **parameters), 1):
            kept = {name: _breathing_kept(traces[name], session) for name in OUTPUTS}
            for motion in MOTIONS:
                sar = {name: sar_percent(trace, session, motion) for name, trace in traces.items()}
                hz = _mean_frequencies_hz(traces, session.steps[motion])
                rows += [
                    {"cohort": cohort, "subject": subject, "manoeuvre": motion, "output": name}
                    | {"sar_LF": sar["LF"], "sar_HF": sar["HF"], "sar_out": sar[name]}
                    | {f"over_{c}": improvement_percent(sar[c], sar[name]) for c in ("LF", "HF")}
                    | {"breathing_kept": kept[name], "faster": hz[name] / hz["LF"]}
                    for name in OUTPUTS
                ]
    return pd.DataFrame(rows)


def _breathing_kept(trace: Floats, session: Channels) -> float:
    primary = (session.high + session.low) / 2
    return min(
        breathing_in(trace[step], session.volume[step])[0]
        / breathing_in(primary[step], session.volume[step])[0]
        for step in (session.steps[name] for name in BREATHINGS)
    )


def _mean_frequencies_hz(traces: Mapping[str, Floats], step: slice) -> dict[str, float]:
    rows = np.array([trace[step] for trace in traces.values()])
    rows = (rows - rows.mean(axis=1, keepdims=True)) * signal.windows.hann(rows.shape[1])
    power = np.abs(np.fft.rfft(rows)) ** 2
    mean_hz = power @ np.fft.rfftfreq(rows.shape[1], 1 / FS) / power.sum(axis=1)
    return dict(zip(traces, mean_hz, strict=True))


def vary_filter(cohorts: Cohorts, orders: Iterable[int], **parameters: Any) -> pd.DataFrame:
    return pd.concat(
        score(cohorts, **{**parameters, "order": order}).assign(varied="order", level=order)
        for order in orders
    )


def vary_model(
    population: Population,
    shape: tuple[int, int],
    grid: Mapping[str, Sequence[float]],
    **parameters: Any,
) -> pd.DataFrame:
    """The same cohorts with one value of `Physics` changed at a time."""
    return pd.concat(
        score(record_cohorts(population.with_physics(**{key: level}), *shape), **parameters).assign(
            varied=key, level=level
        )
        for key, levels in grid.items()
        for level in levels
    )


def examples(sessions: Sequence[Channels], **parameters: Any) -> dict[str, Any]:
    """The traces of Fig. 3: the subjects with the poorest and the best SAR at LF."""
    runs = list(filtered(sessions, **parameters))
    sar = [np.prod([sar_percent(one.low, one, motion) for motion in MOTIONS]) for one in sessions]
    chosen = [int(np.argmin(sar)), int(np.argmax(sar))]
    return {name: [runs[i][1][name] for i in chosen] for name in runs[0][1]} | {
        "subjects": np.add(chosen, 1),
        "fs": FS,
        "steps": list(sessions[0].steps),
        "starts_s": [step.start / FS for step in sessions[0].steps.values()],
    }
