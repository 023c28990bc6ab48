from dataclasses import replace

import numpy as np
import pytest

from steadytrace.io.corpus import FS, NOISES
from steadytrace.simulate.ecg import synthetic_ecg
from steadytrace.simulate.noise import synthetic_noise
from steadytrace.studies.benchmark.design import Batch, Design


@pytest.fixture(scope="session")
def noise_records():
    rng = np.random.default_rng(0)
    return {
        kind: np.column_stack([synthetic_noise(kind, 120, FS, rng) for _ in range(2)])
        for kind in NOISES
    }


@pytest.fixture(scope="session")
def record():
    def make(name="100", duration_s=20):
        rng = np.random.default_rng(int(name))
        return replace(synthetic_ecg(duration_s, FS, rng, ventricular_share=0.15), name=name)

    return make


@pytest.fixture(scope="session")
def design():
    return Design(
        tune_on=["101", "106"],
        report_on=["100", "103", "105"],
        start_s=0,
        duration_s=20,
        leads=[0],
        truths=["highpassed", "builtin"],
        noises=["bw", "em", "none"],
        snrs_db=[0, 12],
        snr_definition="power",
        references=["true"],
        reference_noises=["em"],
        factorial=False,
        tuning_records_per_noise=2,
        tuning_snrs_db=[0],
        seed=1,
    )


@pytest.fixture(scope="session")
def tuning_batch(design, record, noise_records):
    return Batch(design, [record(name) for name in design.tune_on], noise_records)


@pytest.fixture(scope="session")
def report_batch(design, record, noise_records):
    return Batch(design, [record(name) for name in design.report_on], noise_records)
