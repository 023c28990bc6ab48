"""What became of a file and of each of its channels."""

import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from steadytrace.arrays import Floats, Ints, Mask
from steadytrace.io.kinds import Decision
from steadytrace.metrics.heart_rate import mean_rate_bpm
from steadytrace.metrics.overview import Change
from steadytrace.outcome import Span


@dataclass(frozen=True)
class Channel:
    """What became of one channel."""

    name: str
    unit: str
    decision: Decision
    is_unchanged: bool
    missing: int  # samples, as recorded
    notes: tuple[str, ...]
    notices: tuple[str, ...]
    spans: tuple[Span, ...]
    unreadable: Ints  # the start and stop of each run of marked or missing samples
    usable: Mask  # for each started second
    quality: Floats | None  # likewise
    change: Change | None  # only if it is to be plotted

    @property
    def marked_s(self) -> float:
        return sum(span.end_s - span.start_s for span in self.spans)

    @property
    def usable_share(self) -> float:
        """NaN without a quality: a method that judges nothing cannot call a second usable."""
        return math.nan if self.quality is None else float(self.usable.mean())

    @property
    def mean_quality(self) -> float:
        return math.nan if self.quality is None else float(self.quality.mean())


@dataclass(frozen=True)
class Heart:
    """The beats of one lead, or of several that were cleaned together."""

    leads: list[int]  # positions in the report's channels
    beats: Ints
    usable: Mask  # for each beat, whether some lead is neither marked nor missing there
    intervals_s: Floats  # since the previous beat; NaN where no lead shows all that time

    @property
    def rate_bpm(self) -> float:
        return mean_rate_bpm(self.intervals_s)


@dataclass
class Report:
    headline: str
    fs: float
    length: int
    parameters: dict[str, Any]
    references: list[str]
    left_out: dict[str, list[str]]  # names by their role
    notices: list[str]
    channels: list[Channel] = field(default_factory=list)
    hearts: list[Heart] = field(default_factory=list)
    written: list[Path] = field(default_factory=list)

    def heart_of(self, index: int) -> Heart | None:
        return next((heart for heart in self.hearts if index in heart.leads), None)

    def lead_names(self, heart: Heart) -> list[str]:
        return [self.channels[index].name for index in heart.leads]
