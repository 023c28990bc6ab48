"""The benchmark: every method on the same cases, tuned on one half and reported on the other."""

from steadytrace.studies import Study

STUDY = Study(
    __name__,
    title="Leaderboard",
    subject="Every method on parameter grids",
    citation=None,
    caveat="A method is ranked only against others given the same reference signal.",
    table="headline.csv",
    position=60,
)
