from pathlib import Path

from plumbing.job import start
from steadytrace.io.atomic import write_text
from steadytrace.reporting.readme import refresh
from steadytrace.reporting.snapshot import publish

job = start()
snapshot, readme = Path(job.params.snapshot), Path(job.params.readme)
publish(Path(job.params.results), map(Path, job.input), snapshot)
write_text(readme, refresh(readme.read_text(encoding="utf-8"), snapshot))
