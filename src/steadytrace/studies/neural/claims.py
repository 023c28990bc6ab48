"""What the report says of `auto` on ECG."""

from steadytrace.studies.handover import Results
from steadytrace.studies.neural import targets


def findings(results: Results) -> list[str]:
    return targets.findings(results["targets"], results["safety"])
