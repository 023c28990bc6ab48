"""Finds a run's results, for the notebooks."""

import os
from pathlib import Path


def find_results() -> Path:
    """`STEADYTRACE_RESULTS` if set, else the nearest results/physionet or results/synthetic."""
    if chosen := os.environ.get("STEADYTRACE_RESULTS"):
        return Path(chosen)
    for folder in (Path.cwd(), *Path.cwd().parents):
        for source in ("physionet", "synthetic"):
            if (folder / "results" / source).is_dir():
                return folder / "results" / source
    raise FileNotFoundError("no results found; run `make` in the checkout first")
