"""Jiang et al. 2018: four ways to drive a cable shield, and a software notch."""

from steadytrace.studies import SIMULATED, Study

STUDY = Study(
    __name__,
    title="Jiang et al. 2018",
    subject="Driven cable shields against mains",
    citation="Y. Jiang et al., Applied Sciences 8(2):276, 2018. doi:10.3390/app8020276",
    caveat=SIMULATED,
    position=5,
)
