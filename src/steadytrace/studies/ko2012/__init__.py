"""Ko et al. 2012: a bridged electrode pair as the reference of an LMS filter."""

from steadytrace.studies import SIMULATED, Study

STUDY = Study(
    __name__,
    title="Ko et al. 2012",
    subject="Half-cell potential as a motion reference",
    citation="B. Ko et al., Motion artifact reduction in electrocardiogram using adaptive "
    "filtering based on half cell potential monitoring, 2012",
    caveat=SIMULATED,
    position=3,
)
