"""`steadytrace clean` on folders or several files: a line for each, and a table of them all."""

import math
from collections import Counter
from pathlib import Path
from typing import Any

from steadytrace.cli import console
from steadytrace.recordings.batch import Outcome, clean_many
from steadytrace.recordings.summary import Row

_HEADINGS = ["recording", "channel", "kind", "heart rate", "usable", "faults"]
_ROWS_PRINTED = 40
_NAMES_PRINTED = 5


def run(inputs: list[Path], output: Path, suffix: str | None, keywords: dict[str, Any]) -> None:
    """Clean the `inputs` into the folder `output`. If any fails, raise a ValueError at the end."""
    batch = clean_many(inputs, output, suffix=suffix, report=_say_outcome, **keywords)
    rows = [row for own in batch.outcomes if own.status != "failed" for row in own.rows]
    if rows:
        console.say()
        console.table([_HEADINGS, *map(_cells, rows[:_ROWS_PRINTED])])
        if rows[_ROWS_PRINTED:]:
            console.say(f"and {len(rows) - _ROWS_PRINTED:,} more")
        console.say()
    if batch.passed_over:
        console.notice(f"not taken for recordings, by their names: {_some(batch.passed_over)}")
    if noticed := [*dict.fromkeys(row["recording"] for row in rows if row["notices"])]:
        console.notice(f"the summary has notices about {_some(noticed)}")
    counts = Counter(outcome.status for outcome in batch.outcomes)
    console.say(
        f"cleaned {counts['cleaned']}, skipped {counts['skipped']} as done, "
        f"failed {counts['failed']}; wrote {batch.summary}"
    )
    if failed := [own.entry.name for own in batch.outcomes if own.status == "failed"]:
        raise ValueError(f"could not clean {_some(failed)}; {batch.summary} says why")


def _say_outcome(outcome: Outcome, number: int, count: int) -> None:
    line = f"[{number}/{count}] {outcome.entry.name}"
    if outcome.status == "failed":
        console.error(f"{line}: {outcome.error}")
    else:
        console.say(f"{line}: {'cleaned' if outcome.status == 'cleaned' else 'done before'}")


def _cells(row: Row) -> list[str]:
    rate_bpm, share = row["heart_rate_bpm"], row["usable_share"]
    return [
        row["recording"],
        row["channel"],
        row["kind"] or "-",
        "-" if math.isnan(rate_bpm) else f"{rate_bpm:.0f} bpm",
        "-" if math.isnan(share) else console.percent(share),
        row["faults"].replace(";", ", ") or "none",
    ]


def _some(names: list[Any]) -> str:
    more = f" and {len(names) - _NAMES_PRINTED:,} more" if names[_NAMES_PRINTED:] else ""
    return ", ".join(map(str, names[:_NAMES_PRINTED])) + more
