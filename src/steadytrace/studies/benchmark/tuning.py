"""Searches a method's grid on the tuning patients, for each noise and kind of information."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any

import pandas as pd

from steadytrace.registry import Method, unknown_name
from steadytrace.reuse import reusing
from steadytrace.studies.benchmark.attempts import accepts, attempt, reference_for
from steadytrace.studies.benchmark.cases import Case
from steadytrace.studies.benchmark.design import Batch, Trial
from steadytrace.studies.benchmark.scoring import Scorer

Grid = Mapping[str, Sequence[Any]]
Points = dict[str, dict[str, Any]]

_SEARCH = ["method", "information", "noise"]
_COLUMNS = ["method", "information", "parameters", *Trial._fields, "snr_gain_db", "failure"]


def grid_points(method: Method, override: Grid | None = None) -> Points:
    """The parameters of each point under its label, such as `taps=4; step=0.1`.

    The defaults come first, on the grid or not, so tuning leaves them only for something better.
    """
    grid = method.grid if override is None else override
    if strays := sorted(grid.keys() - method.defaults.keys()):
        problem = unknown_name("parameter", strays[0], [*method.defaults])
        raise ValueError(f"benchmark.grids.{method.name}: {problem}")
    default = {key: method.defaults[key] for key in grid}
    searched = (dict(zip(grid, values, strict=True)) for values in product(*grid.values()))
    points = [default, *(point for point in searched if point != default)]
    return {_label(point): point for point in points}


def _label(point: Mapping[str, Any]) -> str:
    return "; ".join(f"{key}={value}" for key, value in point.items()) or "defaults"


def search(method: Method, points: Points, batch: Batch) -> pd.DataFrame:
    """The gain of every point on every tuning case. A lone point leaves nothing to search."""
    rows: list[tuple[Any, ...]] = []
    for trial, case in batch.tuning_cases() if len(points) > 1 else ():
        with reusing():
            rows += _gains(method, points, trial, case, batch.design.informations(trial.noise))
    return pd.DataFrame(rows, columns=_COLUMNS)


def _gains(
    method: Method, points: Points, trial: Trial, case: Case, informations: list[str]
) -> Iterator[tuple[Any, ...]]:
    scorer = Scorer(case)
    for information in informations:
        if accepts(method, information):
            reference = reference_for(case, information)
            for label, parameters in points.items():
                result = attempt(method, case.noisy_mv, case.fs, reference, parameters)
                yield (
                    method.name,
                    information,
                    label,
                    *trial,
                    scorer.gain_db(result),
                    result.failure,
                )


def summarise(searched: pd.DataFrame) -> pd.DataFrame:
    """Each point's mean gain, and which was chosen. One failure puts a point last."""
    points = searched.assign(failed=searched.failure.fillna("") != "").astype(
        {"snr_gain_db": float}
    )
    table = points.groupby([*_SEARCH, "parameters"], sort=False, as_index=False).agg(
        snr_gain_db=("snr_gain_db", lambda gains: round(gains.to_numpy().mean(), 2)),
        cases=("failed", "size"),
        failed=("failed", "sum"),
    )
    # Rounded to 0.01 dB, so that a tie goes to the defaults and not to the last digit.
    place = table.groupby(_SEARCH).snr_gain_db.rank(method="first", ascending=False)
    return table.assign(chosen=place == 1)


def choices(searched: pd.DataFrame) -> dict[tuple[str, str], str]:
    """One method's chosen label for each information and noise."""
    best = summarise(searched).query("chosen")
    return {(row.information, row.noise): row.parameters for row in best.itertuples()}
