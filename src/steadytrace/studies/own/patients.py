"""The benchmark's cases and scores, for the studies that test one of our methods.

A figure is measured in one place. Where the benchmark has scored a case, a study reads that score.
Any other case is built, cleaned and scored by the benchmark's own code, so a study that runs alone
gives the same figures.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from steadytrace.arrays import Floats
from steadytrace.cleaning import clean_with_details
from steadytrace.io.corpus import Half, LabelledEcg, load_ecg
from steadytrace.io.tables import File
from steadytrace.studies.benchmark.attempts import Attempt, reference_for
from steadytrace.studies.benchmark.cases import Case, build_case
from steadytrace.studies.benchmark.design import (
    HEADLINE_TRUTH,
    NO_REFERENCE,
    excerpt_of,
    load_noises,
)
from steadytrace.studies.benchmark.parts import read_parts
from steadytrace.studies.benchmark.scoring import SCORES, Scorer

Scores = Mapping[str, float]
Key = tuple[str, str, str, float | None, str]  # record, method, noise, SNR in dB, information

_READ = (*SCORES, "missed", "false")


@dataclass(frozen=True)
class Patients:
    """Whole records, the excerpt to take of each, and what the benchmark scored on that excerpt."""

    records: Sequence[LabelledEcg]
    noises: Mapping[str, Floats]
    start_s: float
    duration_s: float | None  # None runs to the end
    seed: int
    noise_half: Half = "second"
    benchmarked: Mapping[Key, Scores] = field(default_factory=dict)

    def excerpts(self) -> list[LabelledEcg]:
        """Return each patient's excerpt."""
        return [self.excerpt(record) for record in self.records]

    def excerpt(self, record: LabelledEcg) -> LabelledEcg:
        """Return the same excerpt of any record."""
        return excerpt_of(record, self.start_s, self.duration_s)

    def case(
        self, ecg: LabelledEcg, noise: str, snr_db: float | None = 0.0, **options: Any
    ) -> Case:
        """Return an excerpt with noise. Bursts keep their own size, of up to 30 times the QRS."""
        level_db = _level_db(noise, snr_db)
        return build_case(
            ecg, noise, level_db, self.noise_half, self.noises, seed=self.seed, **options
        )

    def scores(
        self,
        ecg: LabelledEcg,
        method: str,
        noise: str,
        snr_db: float | None = 0.0,
        information: str = NO_REFERENCE,
        outside: Callable[[Floats, float], Floats] | None = None,
    ) -> Scores:
        """Return the benchmark's scores of a method with its defaults on one excerpt.

        `outside` stands in for a method that is not in the library. It takes samples and a rate.
        """
        key = (ecg.name, method, noise, _level_db(noise, snr_db), information)
        if key in self.benchmarked:
            return self.benchmarked[key]
        case = self.case(ecg, noise, snr_db)
        if outside:
            return scores_of(case, outside(case.noisy_mv, case.fs))
        reference = reference_for(case, information)
        return scores_of(case, clean_with_details(case.noisy_mv, case.fs, method, reference).signal)


def scores_of(case: Case, output_mv: Floats) -> Scores:
    """Score an output as the benchmark does, to the six digits that its files keep."""
    scores = Scorer(case).scores(Attempt(output_mv))
    return {name: float(f"{scores[name]:.6g}") for name in _READ}


def _level_db(noise: str, snr_db: float | None) -> float | None:
    return None if noise in ("burst", "none") else snr_db


def load_patients(
    ecg: Sequence[File],
    noise: Sequence[File],
    benchmarked: Sequence[File] = (),
    *,
    start_s: float,
    duration_s: float | None,
    seed: int,
    noise_half: Half = "second",
) -> Patients:
    """Read the records, the noises bw, em and ma, and the benchmark's scores of this excerpt."""
    records, known = [load_ecg(path) for path in ecg], _read_scores(benchmarked)
    return Patients(records, load_noises(noise), start_s, duration_s, seed, noise_half, known)


def _read_scores(files: Sequence[File]) -> dict[Key, Scores]:
    if not files:
        return {}
    rows = read_parts(files).query(
        f"truth == '{HEADLINE_TRUTH}' and setting == 'default' and lead == 0 and strip == 0"
    )
    levels_db = [None if np.isnan(snr_db) else snr_db for snr_db in rows.snr_db]
    keys = zip(rows.record, rows.method, rows.noise, levels_db, rows.information, strict=True)
    return dict(zip(keys, rows[list(_READ)].astype(float).to_dict("records"), strict=True))
