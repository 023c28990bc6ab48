"""Xu et al. 2016: motion artefact cancelled with the envelope of the mains."""

from steadytrace.studies import SIMULATED, Study

STUDY = Study(
    __name__,
    title="Xu et al. 2016",
    subject="The mains envelope as a motion reference",
    citation="Xu et al., on power-line interference modulation, 2016",
    caveat=SIMULATED,
    position=2,
)
