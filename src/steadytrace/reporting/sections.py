"""What the report says of each study, besides what the study itself wrote."""

from dataclasses import dataclass

_SIMULATED = (
    "The authors measured volunteers with their own hardware and published no data, so this "
    "simulation tests their reasoning and cannot confirm their measurements."
)


@dataclass(frozen=True)
class Section:
    title: str
    subject: str
    caveat: str = ""
    table: str = ""  # the one CSV, besides claims.csv, that a reader wants first


SECTIONS = {
    "an2020": Section(
        "An & Stylios 2020",
        "Seven methods against baseline wander",
        "Tables 1 and 2 are recomputed on every window of the record, as the paper names no "
        "segments. Its impedance-pneumography experiment is simulated.",
    ),
    "xu2016": Section("Xu et al. 2016", "The mains envelope as a motion reference", _SIMULATED),
    "ko2012": Section("Ko et al. 2012", "Half-cell potential as a motion reference", _SIMULATED),
    "rosell1995": Section(
        "Rosell et al. 1995", "Breathing from impedance at two frequencies", _SIMULATED
    ),
    "jiang2018": Section("Jiang et al. 2018", "Driven cable shields against mains", _SIMULATED),
    "benchmark": Section(
        "Leaderboard",
        "Every method on parameter grids",
        "Methods are ranked only against others that had the same information.",
        "headline.csv",
    ),
    "beatwise": Section(
        "beatwise",
        "Beat-aware cleaning against its targets",
        "A research tool, not a medical device.",
        "targets.csv",
    ),
    "mains": Section("mains", "Tracking and subtracting hum", table="targets.csv"),
}
