"""What the report says of `beatwise`."""

from steadytrace.studies.beatwise import targets
from steadytrace.studies.handover import Results


def findings(results: Results) -> list[str]:
    return targets.findings(results["targets"], results["safety"])
