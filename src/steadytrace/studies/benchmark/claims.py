"""What the report says of the benchmark."""

from steadytrace.studies.benchmark import headline
from steadytrace.studies.handover import Results


def findings(results: Results) -> list[str]:
    text = headline.findings(results["leaderboard"], results["impulse"], results.source)
    return text.splitlines()
