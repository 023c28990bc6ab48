from pathlib import Path

from plumbing.job import start
from steadytrace.io.atomic import write_text
from steadytrace.reporting.snapshot import fill_blocks, publish, readme_blocks

job = start()
snapshot, readme = Path(job.params.snapshot), Path(job.params.readme)
publish(Path(job.params.results), map(Path, job.input), snapshot)
write_text(readme, fill_blocks(readme.read_text(encoding="utf-8"), readme_blocks(snapshot)))
