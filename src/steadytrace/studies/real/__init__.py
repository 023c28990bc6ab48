"""What `auto` keeps of real recordings: lethal rhythms, rare beats, small waves and any rate."""

from steadytrace.studies import Study

STUDY = Study(
    __name__,
    title="Real recordings",
    subject="What the default keeps when nothing is added",
    citation=None,
    caveat="A real recording has no truth, so this measures harm and not benefit: a method that "
    "does nothing keeps everything. The column `data` says which rows are altered or simulated.",
    table="targets.csv",
    position=64,
)
