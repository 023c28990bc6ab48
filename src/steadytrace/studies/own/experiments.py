"""The study's three jobs."""

from collections.abc import Iterable, Sequence

from steadytrace.io.corpus import LabelledEcg
from steadytrace.studies.halves import PACED
from steadytrace.studies.own import altered, intensive_care, intervals, rhythms, strips
from steadytrace.studies.own.measures import Logbook
from steadytrace.studies.own.recordings import Recordings


def measure_rhythms(
    recordings: Recordings, records: Iterable[LabelledEcg], whole_s: float | None = None
) -> Logbook:
    """Fibrillation in cudb, the beats and their labels in these records, and the runner.

    `whole_s` cuts the records short, for a quick run.
    """
    log = Logbook()
    rhythms.fibrillation(log, recordings)
    for record in records:
        ecg = record.excerpt(0, whole_s) if whole_s else record
        if ecg.name in PACED:
            rhythms.paced_record(log, ecg)
            continue
        rhythms.whole_record(log, ecg)
        rhythms.whole_record_in_motion(log, ecg, recordings)
        rhythms.lone_beats(log, ecg)
    rhythms.running(log, recordings)
    return log


def measure_waves(
    recordings: Recordings,
    excerpts: Iterable[LabelledEcg],
    sampling_rates_hz: Sequence[float],
    heart_rates_bpm: Sequence[float],
) -> Logbook:
    """The waves of ludb, then these excerpts with waves added and with their time scaled.

    There is one synthetic subject for each excerpt, on whom the intervals between beats are tried.
    """
    log = Logbook()
    for strip in recordings.strips():
        strips.measure_strip(log, strip)
    for number, ecg in enumerate(excerpts, 1):
        altered.added_waves(log, ecg, sampling_rates_hz, recordings.seed)
        altered.added_beats(log, ecg, recordings.seed)
        intervals.measure_rmssd(log, f"{recordings.half} {number}", recordings.seed)
        altered.scaled_hearts(log, ecg, heart_rates_bpm, recordings)
    return log


def measure_alarms(recordings: Recordings) -> Logbook:
    """Every channel of the intensive-care records."""
    log = Logbook()
    for record in recordings.bedsides():
        intensive_care.measure_bedside(log, record)
    return log
