"""The study's two jobs, which take about as long as each other."""

from collections.abc import Iterable, Sequence

from steadytrace.io.corpus import LabelledEcg
from steadytrace.studies.real import altered, rhythms, strips
from steadytrace.studies.real.measures import Logbook
from steadytrace.studies.real.recordings import Recordings


def measure_rhythms(
    recordings: Recordings, records: Iterable[LabelledEcg], whole_s: float | None = None
) -> Logbook:
    """Fibrillation in cudb, ventricular beats and all beats in these records, and the runner.

    `whole_s` cuts the records short, for a quick run.
    """
    log = Logbook()
    rhythms.fibrillation(log, recordings)
    for record in records:
        ecg = record.excerpt(0, whole_s) if whole_s else record
        rhythms.whole_record(log, ecg)
        rhythms.lone_beats(log, ecg)
    rhythms.running(log, recordings)
    return log


def measure_waves(
    recordings: Recordings,
    excerpts: Iterable[LabelledEcg],
    sampling_rates_hz: Sequence[float],
    heart_rates_bpm: Sequence[float],
) -> Logbook:
    """The waves of ludb, then these excerpts with waves added and with their time scaled."""
    log = Logbook()
    for strip in recordings.strips():
        strips.measure_strip(log, strip)
    for ecg in excerpts:
        altered.added_waves(log, ecg, sampling_rates_hz, recordings.seed)
        altered.scaled_hearts(log, ecg, heart_rates_bpm, recordings)
    return log
