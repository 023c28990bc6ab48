"""Who enters the benchmark. Methods are found by file name, so none is imported here."""

import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from steadytrace.registry import list_methods, unknown_name
from steadytrace.studies.halves import DEVELOP_MITDB, DS1, TRAINED_PACED

RULES = Path(__file__).parents[1] / "methods"
_YARDSTICK = "iir"


class Entrants(NamedTuple):
    files: list[str]  # in src/steadytrace/methods/
    rules: list[str]  # in workflow/methods/
    left_out: dict[str, str]


def choose(settings: Mapping[str, Any]) -> Entrants:
    """All methods of both kinds, less those that the config's `benchmark` section leaves out."""
    files = list_methods()
    rules = sorted(path.stem for path in RULES.glob("[!_.]*.smk"))
    if taken := sorted({*files, "unprocessed"} & {*rules}):
        raise ValueError(f"the name {taken[0]} is taken; rename workflow/methods/{taken[0]}.smk")
    for key, valid in {"only": files + rules, "leave_out": files + rules, "grids": files}.items():
        if unknown := [name for name in settings[key] if name not in valid]:
            raise ValueError(f"benchmark.{key}: {unknown_name('method', unknown[0], valid)}")

    left_out = {name: reason for name, reason in settings["leave_out"].items() if reason}
    if _YARDSTICK in left_out:
        raise ValueError(f"benchmark.leave_out: {_YARDSTICK} must stay, as all are paired with it")
    if settings["only"]:
        wanted, left_out = {_YARDSTICK, *settings["only"]}, {}
    else:
        wanted = {*files, *rules} - {*left_out}
    return Entrants(sorted(wanted & {*files}), sorted(wanted & {*rules}), left_out)


def teams(files: Sequence[str], sharing: Sequence[Sequence[str]]) -> dict[str, list[str]]:
    """The methods of each job, under a name such as `lms+rls`. One that shares no job is alone."""
    named, valid = [name for team in sharing for name in team], list_methods()
    if unknown := [name for name in named if name not in valid]:
        raise ValueError(f"benchmark.teams: {unknown_name('method', unknown[0], valid)}")
    if twice := [name for name in named if named.count(name) > 1]:
        raise ValueError(f"benchmark.teams: {twice[0]} is named twice; keep it in one team")
    entered = [sorted({*team} & {*files}) for team in sharing]
    alone = [[name] for name in files if name not in named]
    return {"+".join(team): team for team in entered + alone if team}


def batches(files: Sequence[str], size: int) -> dict[str, Sequence[str]]:
    """The records of each job, under the batch's number."""
    starts = range(0, len(files), size)
    return {f"{number:02}": files[start : start + size] for number, start in enumerate(starts)}


def held_apart(design: Mapping[str, Any]) -> dict[str, Any]:
    """The design less the records that a stored config may list, but that spoil the split."""
    kept = dict(design)
    for key, barred, reason in (
        ("tune_on", {*DS1} - {*DEVELOP_MITDB}, "its patient is also reported on"),
        ("report_on", {*TRAINED_PACED}, "the network learnt from it"),
    ):
        kept[key] = [name for name in design[key] if str(name) not in barred]
        for name in sorted(barred & {*map(str, design[key])}):
            print(f"benchmark.design.{key}: {name} is left out, as {reason}.", file=sys.stderr)
    return kept
