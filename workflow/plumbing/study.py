"""What the scripts in scripts/study/ share."""

from pathlib import Path
from typing import Any

from plumbing.job import read_yaml
from steadytrace.io.tables import read_arrays, read_table
from steadytrace.studies import Study, find_studies
from steadytrace.studies.handover import Published, Results


def study_of(job: Any) -> Study:
    return find_studies()[job.params.study]


def published_of(job: Any) -> Published:
    return read_yaml(job.input.published) if job.input.get("published") else {}


def results_of(job: Any) -> Results:
    """The files that the study's rules handed over, each read as its suffix says."""
    found: dict[str, Any] = {}
    for name, file in zip(job.params.names, map(Path, job.input.results), strict=True):
        found[name] = read_arrays(file) if file.suffix == ".npz" else read_table(file)
    return Results(
        found, job.params.settings, published_of(job), job.params.seed, job.params.source
    )
