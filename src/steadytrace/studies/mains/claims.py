"""What the report says of `mains`."""

from steadytrace.studies.handover import Results
from steadytrace.studies.mains import real, target


def findings(results: Results) -> list[str]:
    on_real_hum = [real.finding(results["summary"])] if "summary" in results else []
    return target.findings(results["scores"]) + on_real_hum
