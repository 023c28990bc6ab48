"""The `mains` method against its target, and on real hum."""

from steadytrace.studies import Study

STUDY = Study(
    __name__,
    title="mains",
    subject="Tracking and subtracting hum",
    citation=None,
    table="targets.csv",
    position=80,
)
