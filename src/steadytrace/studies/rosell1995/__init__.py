"""Rosell, Cohen & Webster 1995: two-frequency impedance against motion artefact."""

from steadytrace.studies import SIMULATED, Study

STUDY = Study(
    __name__,
    title="Rosell et al. 1995",
    subject="Breathing from impedance at two frequencies",
    citation="J. Rosell, K. P. Cohen and J. G. Webster, Reduction of motion artifacts using a "
    "two-frequency impedance plethysmograph and adaptive filtering, 1995",
    caveat=SIMULATED,
    position=4,
)
