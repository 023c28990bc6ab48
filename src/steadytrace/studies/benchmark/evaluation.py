"""Scores methods of the library on the reported patients, by default and as tuned."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from steadytrace.io.corpus import FS
from steadytrace.metrics.clinical import impulse_mv
from steadytrace.registry import Method
from steadytrace.reuse import reusing
from steadytrace.seeds import stream
from steadytrace.simulate.references import make_reference
from steadytrace.studies.benchmark.attempts import accepts, attempt, reference_for
from steadytrace.studies.benchmark.cases import Case
from steadytrace.studies.benchmark.design import NO_REFERENCE, Batch, Entry, Trial
from steadytrace.studies.benchmark.scoring import Scorer, impulse_scores
from steadytrace.studies.benchmark.tuning import Points

Choices = Mapping[tuple[str, str], str]


class Entrant(NamedTuple):
    """A method, the points of its grid, and the point chosen for each information and noise."""

    method: Method
    points: Points
    chosen: Choices


def evaluate(entrants: Sequence[Entrant], batch: Batch) -> pd.DataFrame:
    """A row for each case, entry and entrant. Only `ns_per_sample` differs from run to run.

    The entrants meet each case in turn, so it is built once, and the steps that they have in common
    run once. No score depends on which other entrants there are.
    """
    rows: list[dict[str, Any]] = []
    for trial, case in batch.report_cases():
        with reusing():
            rows += _rows(entrants, trial, case, batch.design.entries(trial))
    return pd.DataFrame(rows, columns=None if rows else ["method", "ns_per_sample"])


def _rows(
    entrants: Sequence[Entrant], trial: Trial, case: Case, entries: list[Entry]
) -> Iterator[dict[str, Any]]:
    scorer = Scorer(case)
    for information, group in groupby(entries, key=lambda entry: entry.information):
        willing = [entrant for entrant in entrants if accepts(entrant.method, information)]
        reference, alike = reference_for(case, information) if willing else None, list(group)
        for method, points, chosen in willing:
            default = next(iter(points))
            labels = {"default": default, "tuned": chosen.get((information, trial.noise), default)}
            scored: dict[str, dict[str, Any]] = {}  # tuning often keeps the defaults
            for entry in alike:
                label = labels[entry.setting]
                if label not in scored:
                    result = attempt(method, case.noisy_mv, case.fs, reference, points[label])
                    cost = {"ns_per_sample": 1e9 * result.cpu_s / len(case.noisy_mv)}
                    scored[label] = scorer.scores(result) | cost
                names = {"method": method.name, **entry._asdict(), "parameters": label}
                yield names | trial._asdict() | scored[label]


def impulse_test(method: Method, seed: int) -> pd.DataFrame:
    """With the defaults. A method that must have a reference gets the useless one."""
    pulse_mv = impulse_mv(FS)
    information, reference = NO_REFERENCE, None
    if not accepts(method, NO_REFERENCE):
        information, rng = "useless", stream(seed, "benchmark", "impulse")
        reference = make_reference(information, np.zeros_like(pulse_mv), FS, rng)
    scores = impulse_scores(attempt(method, pulse_mv, FS, reference, {}), FS)
    return pd.DataFrame([{"method": method.name, "information": information, **scores}])
