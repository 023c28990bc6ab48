"""What it takes to repeat a run."""

import platform
from collections.abc import Mapping
from importlib import metadata
from typing import Any

FORMAT = 1
_PACKAGES = (
    "steadytrace numpy scipy pandas numba pywavelets emd-signal wfdb matplotlib seaborn "
    "neurokit2 sleepecg snakemake"
)


def provenance(
    source: str,
    commit: str,
    config: Mapping[str, Any],
    data_hashes: Mapping[str, Mapping[str, str]],
) -> dict[str, Any]:
    """`data_hashes` gives, for each database, the SHA-256 of each file used."""
    versions = {name: _version(name) for name in _PACKAGES.split()}
    return {
        "format": FORMAT,
        "source": source,
        "commit": commit,
        "seeds": {
            "root": config["seed"],
            "streams": "steadytrace.seeds.stream(root, *names), named after study and case",
        },
        "versions": {"python": platform.python_version(), **versions},
        "config": config,
        "data_hashes": data_hashes,
    }


def _version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "not installed"
