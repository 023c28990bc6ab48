"""Checks the config, and decides between real and built-in data."""

import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import jsonschema
import yaml

from steadytrace.io import physionet
from steadytrace.registry import unknown_name
from steadytrace.studies import find_studies

SCHEMAS = Path(__file__).parents[1] / "schemas"
_DECISION = "STEADYTRACE_DECIDED_SOURCE"
_NO_DATA = """
There is no cached data in {cache}, and {origin} does not answer.
Running on built-in SYNTHETIC signals instead: no claim about real data is assessed.
For the real data, connect to the internet and run again, or set PHYSIONET_MIRROR to a folder
or URL laid out as https://physionet.org/files is (mitdb/1.0.0/100.dat, ...).
"""


def load_schema() -> dict[str, Any]:
    """config.schema.yaml, with every other schema as the section that it is named after."""
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    sections = {
        path.name.removesuffix(".schema.yaml"): yaml.load(path.read_bytes(), loader)
        for path in sorted(SCHEMAS.glob("*.schema.yaml"))
    }
    schema = sections.pop("config")
    schema["properties"] |= sections
    return schema


def check_config(config: Mapping[str, Any]) -> None:
    """Raise a ValueError that names every mistyped key and invalid value."""
    errors = jsonschema.Draft202012Validator(load_schema()).iter_errors(config)
    problems = sorted(problem for error in errors for problem in _describe(error))
    if problems:
        raise ValueError(
            "\n  ".join(["The config is not valid (see config/README.md):", *problems])
        )


def _describe(error: Any) -> Iterator[str]:
    where = ".".join(map(str, error.absolute_path)) or "top level"
    if error.validator == "additionalProperties":
        valid = list(error.schema.get("properties", {}))
        for key in error.instance.keys() - valid:
            yield f"{where}: {unknown_name('key', key, valid)}"
    else:
        yield f"{where}: {error.message}"


def choose_studies(setting: str | Sequence[str]) -> list[str]:
    """The studies that the config's `studies` asks for, in the order of the report."""
    known = [*find_studies(), "recordings"]
    if setting == "all":
        return known
    if unknown := [name for name in setting if name not in known]:
        raise ValueError(f"studies: {unknown_name('study', unknown[0], known)}")
    return [name for name in known if name in setting]


def choose_source(setting: str, cache: str) -> str:
    """physionet or synthetic. Only `auto` falls back, and only with no data and no server."""
    if setting == "synthetic":
        return setting
    origin = physionet.origin()  # a missing mirror folder is an error
    if setting == "physionet":
        return setting
    # Cluster jobs read the Snakefile again, and must not decide otherwise.
    if _DECISION not in os.environ:
        cached = any(physionet.folder_of("mitdb", cache).glob("*.dat"))
        os.environ[_DECISION] = "physionet" if cached or physionet.answers(origin) else "synthetic"
        if os.environ[_DECISION] == "synthetic":
            print(_NO_DATA.format(cache=cache, origin=origin), file=sys.stderr, flush=True)
    return os.environ[_DECISION]
