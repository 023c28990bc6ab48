"""How the page words the tables' names and numbers."""

import html
import math
import re
from typing import Any

NOISES = {
    "em": "Electrode motion",
    "bw": "Baseline wander",
    "ma": "Muscle noise",
    "mix": "Motion, wander and muscle",
    "intermittent": "Motion and muscle in bursts",
    "intermittent_em": "Motion in bursts",
    "mains": "Mains hum (simulated)",
    "burst": "Dry-electrode bursts (simulated)",
    "none": "No noise",
}
REFERENCES = {
    "none": "No reference",
    "sensors": "Simulated motion sensors",
    "drifting": "A drifting copy of the noise",
    "true": "The true noise",
    "useless": "Unrelated movement",
}
CREDITS = {
    "mitdb": "the MIT-BIH Arrhythmia Database, with its cardiologists' labels (Moody & Mark 2001)",
    "nstdb": "the Noise Stress Test Database (Moody, Muldrow & Mark 1984)",
    "macecgdb": "the Motion Artifact Contaminated ECG Database (Behravan et al. 2015)",
    "ecgiddb": "ECG-ID (Lugovaya 2005)",
    "cudb": "the CU Ventricular Tachyarrhythmia Database (Nolle et al. 1986)",
    "ludb": "the Lobachevsky University ECG Database (Kalyakulina et al. 2020)",
    "challenge-2015": "the PhysioNet/CinC Challenge 2015 (Clifford et al. 2015)",
    "wrist": "Wrist PPG During Exercise (Jarchi & Casson 2017)",
}


class Html(str):
    """Text that is escaped already, which Jinja then leaves as it is."""

    def __html__(self) -> str:
        return self


def cell(value: Any) -> str:
    """Return a table's value for reading: four significant digits, and "" for a missing one."""
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{float(f'{value:.4g}'):g}"
    return "" if value is None else str(value)


def prose(text: str) -> Html:
    """Return text as HTML. Names in backticks become code, and all else stays text."""
    return Html(re.sub(r"`([^`]+)`", r"<code>\1</code>", html.escape(text, quote=False)))
