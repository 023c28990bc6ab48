import json
from pathlib import Path

from plumbing.job import start
from steadytrace.io.atomic import write_text
from steadytrace.reporting.page import render

job = start()
provenance = json.loads(Path(job.input.provenance).read_text(encoding="utf-8"))
files = [Path(file) for file in (*job.input.studies, *job.input.notebooks)]
page = Path(job.output.page)
write_text(page, render(page.parent, files, provenance))
