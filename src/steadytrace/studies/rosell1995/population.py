"""Virtual subjects, drawn from the paper's tables, and the one value that is fitted."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.optimize import brentq

from steadytrace.arrays import Floats
from steadytrace.metrics.fidelity import correlation
from steadytrace.seeds import stream
from steadytrace.studies.rosell1995 import model
from steadytrace.studies.rosell1995.model import BREATHINGS, Channels, Physics, Step, Subject

_SHARED_VARIANCE = 0.5  # of a subject's three breathing ratios
_FIT_SUBJECTS_PER_COHORT = 20


@dataclass(frozen=True)
class Population:
    """`hearts_s` are real records' beat times, and `irregular` is real motion at 50 Hz."""

    published: Mapping[str, Any]
    physics: Physics
    hearts_s: Sequence[Floats]
    irregular: Floats
    seed: int

    def with_physics(self, **changes: float) -> "Population":
        return replace(self, physics=replace(self.physics, **changes))

    def subject(self, cohort: int | str, number: int) -> Subject:
        rng = stream(self.seed, "rosell1995", "subject", cohort, number)
        shared = rng.standard_normal()
        ratios = {"cardiac": self.published["cardiac_ratio"]}
        for name, (mean, spread) in self.published["ratios"].items():
            weight = _SHARED_VARIANCE if name in BREATHINGS else 0.0
            score = np.sqrt(weight) * shared + np.sqrt(1 - weight) * rng.standard_normal()
            ratios[name] = mean + spread * score
        centres, spread = log_sar_distribution(self.published)
        sizes = {name: np.exp(-rng.normal(centre, spread)) for name, centre in centres.items()}
        beats_s = self.hearts_s[number % len(self.hearts_s)]
        beats_s = beats_s[rng.integers(len(beats_s) // 2) :]
        return Subject(ratios, sizes, beats_s - beats_s[0])

    def record(self, subject: Subject, protocol: Sequence[Step], *names: object) -> Channels:
        """The same `names` give the same movements and noise, whatever the physics."""
        rng = stream(self.seed, "rosell1995", "session", *names)
        return model.record(subject, self.physics, protocol, self.irregular, rng)

    def cohort(self, cohort: int | str, size: int, protocol: Sequence[Step]) -> list[Channels]:
        return [self.record(self.subject(cohort, n), protocol, cohort, n) for n in range(size)]


def log_sar_distribution(published: Mapping[str, Any]) -> tuple[dict[str, float], float]:
    """Each motion's mean of ln(SAR at LF) in Table III, and their pooled standard deviation."""
    logs = {name: np.log(sar) - np.log(100) for name, sar in published["low_sar_percent"].items()}
    deviations = np.concatenate([values - values.mean() for values in logs.values()])
    return {name: values.mean() for name, values in logs.items()}, deviations.std(ddof=len(logs))


def fit_noise(population: Population, cohorts: int) -> float:
    """The uncorrelated noise that gives Table I's mean correlation in obstructive apnoea.

    It is fitted on subjects of its own, and never sees the filter's results.
    """
    protocol = model.PROTOCOL[-1:]

    def traces(noise: float) -> Floats:
        size = cohorts * _FIT_SUBJECTS_PER_COHORT
        sessions = population.with_physics(noise=noise).cohort("fit", size, protocol)
        return np.array([[one.high for one in sessions], [one.low for one in sessions]])

    quiet = traces(0.0)
    unit_noise = traces(1.0) - quiet

    def excess(noise: float) -> float:
        mean = correlation(*(quiet + noise * unit_noise)).mean()
        return mean - population.published["apnoea_mean_correlation"]

    if excess(0.0) < 0:
        raise ValueError(
            "the skin contact alone brings the correlation in apnoea below Table I's; "
            "lower the contact's lag, curvature or drift in rosell1995.physics"
        )
    return brentq(excess, 0.0, 10.0, xtol=1e-5)
