"""Tests `beatwise` against its targets, and for a normal heart that was never there."""

from steadytrace.studies import Study

STUDY = Study(
    __name__,
    title="beatwise",
    subject="Beat-aware cleaning against its targets",
    citation=None,
    caveat="A research tool, not a medical device.",
    table="targets.csv",
    position=70,
)
