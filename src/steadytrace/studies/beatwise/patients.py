"""The benchmark's cases, for the patients of this study."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from steadytrace.arrays import Floats
from steadytrace.io.corpus import NOISES, Half, LabelledEcg, load_ecg, load_noise
from steadytrace.io.tables import File
from steadytrace.studies.benchmark.cases import Case, build_case


@dataclass(frozen=True)
class Patients:
    records: Sequence[LabelledEcg]  # whole
    noises: Mapping[str, Floats]
    start_s: float
    duration_s: float
    seed: int
    noise_half: Half = "second"

    def excerpts(self) -> list[LabelledEcg]:
        return [record.excerpt(self.start_s, self.duration_s) for record in self.records]

    def case(self, ecg: LabelledEcg, noise: str, snr_db: float = 0.0, **options: Any) -> Case:
        """Bursts keep their own size, of up to 30 times the QRS."""
        level_db = None if noise == "burst" else snr_db
        return build_case(
            ecg, noise, level_db, self.noise_half, self.noises, seed=self.seed, **options
        )


def load_patients(
    ecg: Sequence[File],
    noise: Sequence[File],
    start_s: float,
    duration_s: float,
    seed: int,
    noise_half: Half = "second",
) -> Patients:
    noises = {name: load_noise(path) for name, path in zip(NOISES, noise, strict=True)}
    return Patients([load_ecg(path) for path in ecg], noises, start_s, duration_s, seed, noise_half)
