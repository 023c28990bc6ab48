"""The small copy of a run that is committed, and the README's tables that quote it."""

import re
import shutil
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd
from PIL import Image

from steadytrace.claims import count_verdicts
from steadytrace.io.tables import read_table
from steadytrace.reporting.sections import SECTIONS

MOST_BYTES = 5_000_000
_MOST_TABLE_BYTES = 400_000


def publish(results: Path, files: Iterable[Path], snapshot: Path) -> None:
    """Replace `snapshot` with the small ones among `files`. On an error it stays as it was."""
    snapshot.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=snapshot.parent) as scratch:
        staged = Path(scratch) / "new"
        for file in files:
            _stage(file, staged / file.relative_to(results))
        size = sum(file.stat().st_size for file in staged.rglob("*") if file.is_file())
        if size > MOST_BYTES:
            raise ValueError(
                f"the snapshot would take {size / 1e6:.1f} MB, and the limit is "
                f"{MOST_BYTES / 1e6:g} MB; move bulky tables into their study's work/ folder"
            )
        if snapshot.exists():
            snapshot.rename(Path(scratch) / "old")
        staged.rename(snapshot)


def _stage(file: Path, target: Path) -> None:
    is_table = file.suffix in (".csv", ".txt", ".json") and file.stat().st_size <= _MOST_TABLE_BYTES
    if target.parent.name == "work" or not (is_table or file.suffix == ".png"):
        return
    target.parent.mkdir(parents=True, exist_ok=True)
    if is_table:
        shutil.copyfile(file, target)
        return
    with Image.open(file) as image:  # a palette takes a third of the space and looks the same
        image.convert("RGB").quantize(255, Image.Quantize.FASTOCTREE).save(target, optimize=True)


def readme_blocks(snapshot: Path) -> dict[str, str]:
    """The README's generated parts, by name."""
    counts = count_verdicts(read_table(snapshot / "claims.csv"))
    papers = pd.DataFrame(
        {
            "Paper": [f"[{SECTIONS[paper].title}](docs/{paper}.md)" for paper in counts.index],
            "Subject": [SECTIONS[paper].subject for paper in counts.index],
            "Claims that hold": counts["holds"].to_numpy(),
            "Fail": counts["fails"].to_numpy(),
            "Inputs": counts["input"].to_numpy(),
        }
    )
    return {"claims": _markdown(papers)}


def fill_blocks(text: str, blocks: Mapping[str, str]) -> str:
    """Put each block between `<!-- name -->` and `<!-- /name -->`."""
    for name, block in blocks.items():
        found = re.search(f"(?<=<!-- {name} -->\n).*?(?=<!-- /{name} -->)", text, re.S)
        if not found:
            raise ValueError(f"the README lacks the lines <!-- {name} --> and <!-- /{name} -->")
        text = f"{text[: found.start()]}{block}\n{text[found.end() :]}"
    return text


def _markdown(table: pd.DataFrame) -> str:
    rows = [list(table.columns), ["---"] * table.shape[1], *table.astype(str).to_numpy()]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)
