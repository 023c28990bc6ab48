"""Jiang et al. 2018: four ways to drive a cable shield, and a software notch."""

from steadytrace.studies import SIMULATED, Study

STUDY = Study(
    __name__,
    title="Jiang et al. 2018",
    subject="Driven cable shields against mains",
    citation=(
        "Y. Jiang et al., Effective Biopotential Signal Acquisition: Comparison of Different "
        "Shielded Drive Technologies, Applied Sciences 8(2):276, 2018"
    ),
    doi="10.3390/app8020276",
    idea=(
        "The mains pushes a small current into every electrode lead, which shows as 50 Hz hum. A "
        "shield around the lead catches that current, but it also hangs a capacitor on the input, "
        "which lets hum in by another way and makes a signal when the cable bends. If an amplifier "
        "holds the shield at the lead's own voltage, no current flows in that capacitor. The "
        "authors compare this active shield with no shield, a grounded shield, a shield on the "
        "recorder's bias signal, and a notch filter, on signals of the heart (ECG), the eyes (EOG) "
        "and a muscle (EMG)."
    ),
    diagrams=("circuit", "signal_flow"),
    picture="fig09_mean_lines",
    conclusion=(
        "In simulation, how much an active shield gains depends on capacitances that the paper "
        "does not report; the authors' case against the notch filter holds."
    ),
    rests_on={
        "active_beats_ground": "undetermined",
        "notch_harmonics": "holds",
        "notch_hole": "holds",
    },
    caveat=SIMULATED,
    position=5,
)
