"""The study of our own methods: what they keep, what they remove, and whether they can be trusted.

patients, recordings             whose ECG is used
rhythms, strips, altered, ...    the readings of the part `real`; experiments.py runs them
scores, safety, ablation, hum    the readings of the other parts
harm, gains                      what is aimed for in each, and targets.py judges it
"""

from steadytrace.studies import Part, Study

_NO_DEVICE = "A research tool, not a medical device."

STUDY = Study(
    __name__,
    title="Our own methods",
    subject="What auto, beatwise and mains keep and remove",
    citation=None,
    table="targets.csv",
    position=64,
    parts=(
        Part(
            "real",
            title="Real recordings",
            subject="What the default keeps, and whether its beats are true",
            figures=(
                *("fibrillation", "fibrillation_in_motion", "ventricular_beats"),
                *("largest_changes", "running", "beats_against_pulse", "heart_rates"),
            ),
            caveat="A real recording has no noise-free truth, so a method that does nothing keeps "
            "everything. The column `data` says which rows are altered or simulated.",
        ),
        Part(
            "neural",
            title="auto on ECG",
            subject="The learned stage against its targets",
            figures=("before_after", "gains", "safety_examples"),
            caveat=f"{_NO_DEVICE} The network learnt from other patients and from the other half "
            "of the same noise records.",
        ),
        Part(
            "beatwise",
            title="beatwise",
            subject="Beat-aware cleaning against its targets",
            figures=("before_after", "safety_examples"),
            caveat=_NO_DEVICE,
        ),
        Part(
            "mains",
            title="mains",
            subject="Tracking and subtracting hum",
            figures=("against_notch", "real_hum"),
        ),
    ),
)
