"""Tests `auto`, which cleans an ECG with `neural`, against its targets and the safety checks."""

from steadytrace.studies import Study

STUDY = Study(
    __name__,
    title="auto on ECG",
    subject="The learned stage against its targets",
    citation=None,
    caveat="A research tool, not a medical device. The network learnt from other patients and "
    "from the other half of the same noise records.",
    table="targets.csv",
    position=66,
)
