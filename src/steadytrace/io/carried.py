"""What a file holds besides its samples, and an output can hold again."""

import datetime
from dataclasses import dataclass, replace
from fractions import Fraction

from steadytrace.arrays import Floats


@dataclass(frozen=True)
class Event:
    """Something that was marked in a recording, such as a sleep stage or a comment."""

    onset_s: float  # from the first sample
    duration_s: float | None
    text: str

    def later(self, seconds: float) -> "Event":
        return replace(self, onset_s=round(self.onset_s + seconds, 9))


@dataclass(frozen=True)
class Start:
    """When the first sample was taken, as far as the file says."""

    date: datetime.date | None = None
    time: datetime.time | None = None
    origin_s: float = 0.0  # on the file's own time axis, such as its time column

    def later(self, seconds: float) -> "Start":
        """The date and the time so much later, if the time is known."""
        if self.time is None or not 0 < seconds < 86_400:
            return self
        moment = datetime.datetime.combine(self.date or datetime.date.min, self.time)
        moment += datetime.timedelta(seconds=seconds)
        return replace(self, date=self.date and moment.date(), time=moment.time())


NO_START = Start()


@dataclass(frozen=True, eq=False, repr=False)
class Annotations:
    """One WFDB annotation file, such as the beat labels in `100.atr`."""

    extension: str  # "atr"
    ticks: list[int]  # the time of each annotation
    bodies: list[bytes]  # the rest of each, as stored: its type, and any subtype, channel or note
    samples_per_tick: float
    states_resolution: bool  # if not, a tick is one frame of the record


@dataclass(frozen=True, eq=False)
class Storage:
    """How a file held one channel, which is what it takes to write it back unchanged."""

    rate_ratio: Fraction = Fraction(1)  # its own rate over the recording's
    samples: Floats | None = None  # of a slower channel, before it was interpolated
    gain_and_baseline: tuple[float, float] | None = None  # WFDB's calibration
    physical_range: tuple[float, float] | None = None  # EDF's calibration, with the next
    digital_range: tuple[int, int] | None = None
    transducer: str = ""
    prefiltering: str = ""

    def once_changed(self) -> "Storage":
        """What still holds when the channel has been cleaned: its rate and its sensor."""
        return replace(
            self, samples=None, gain_and_baseline=None, physical_range=None, digital_range=None
        )
