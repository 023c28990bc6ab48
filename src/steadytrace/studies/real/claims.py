"""What the report says of the real recordings."""

from steadytrace.studies.handover import Results
from steadytrace.studies.real import targets


def findings(results: Results) -> list[str]:
    return targets.findings(results["targets"])
