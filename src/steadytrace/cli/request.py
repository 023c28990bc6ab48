"""What is asked for when one file is cleaned."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from steadytrace.io import writing


@dataclass(frozen=True)
class Request:
    input: Path
    output: Path
    spans: Path  # written if anything is marked, or to replace an earlier run's
    plot: Path | None = None
    method: str = "auto"
    channels: Sequence[str] = ()
    references: Sequence[str] = ()
    fs: float | None = None
    mains_hz: float | None = None
    settings: Sequence[str] = ()
    threads: int | None = None  # by default, every core
    kinds: Sequence[str] = ()  # each is KIND, or CHANNEL=KIND
    unreadable: str = "suppress"
    separate: bool = False  # whether to clean each ECG lead by itself
    beats: Path | None = None
    quality: Path | None = None
    keep_all: bool = False  # whether to write the other channels and the start time too

    @property
    def annotations(self) -> Path | None:
        """The WFDB annotation file, which goes with the beats beside a WFDB record."""
        is_wfdb = self.output.suffix.lower() in (".hea", ".dat")
        return self.output.with_suffix(".qrs") if self.beats and is_wfdb else None

    def targets(self) -> list[Path]:
        """Every file that may be written, or a ValueError if one is misnamed or named twice."""
        if self.plot:
            writing.check_suffix(self.plot, [".png", ".pdf", ".svg"])
        for table in filter(None, (self.beats, self.quality)):
            writing.check_suffix(table, [".csv"])
        extras = (self.spans, self.plot, self.beats, self.quality, self.annotations)
        targets = [*writing.output_files(self.output), *filter(None, extras)]
        # Some file systems ignore case.
        places = [(target.parent.resolve(), target.name.casefold()) for target in targets]
        for target, place in zip(targets, places, strict=True):
            if places.count(place) > 1:
                raise ValueError(f"two outputs would be written to {target}; rename one")
        return targets
