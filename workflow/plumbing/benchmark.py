"""What the benchmark's scripts share."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from steadytrace.studies.benchmark.design import Batch, Design, load_batch


def batch_of(job: Any) -> Batch:
    design = Design(**job.params.design, seed=job.params.seed)
    return load_batch(design, job.input.ecg, job.input.noise)


def read_parts(paths: Iterable[str]) -> pd.DataFrame:
    """Several jobs' tables as one. A job may have had no rows to write."""
    # The reference named `true` must not be read as a Boolean.
    text = {"record": str, "information": str, "method": str, "failure": str}
    parts = [pd.read_csv(path, dtype=text, keep_default_na=False, na_values=[""]) for path in paths]
    return pd.concat([part for part in parts if len(part)] or parts, ignore_index=True)
