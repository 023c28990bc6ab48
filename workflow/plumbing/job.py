"""The first call of every script."""

import os
import sys
from pathlib import Path
from typing import Any

import yaml


def start(*, echo: bool = False) -> Any:
    """Snakemake's description of this job. Messages and errors go to its log, unless `echo`."""
    job = sys.modules["__main__"].snakemake
    log = Path(job.log[0]).open("w")  # noqa: SIM115 (stays open until the job ends)
    if not echo:
        os.dup2(log.fileno(), sys.stderr.fileno())
    return job


def read_yaml(path: str) -> Any:
    return yaml.safe_load(Path(path).read_text(encoding="utf-8"))
