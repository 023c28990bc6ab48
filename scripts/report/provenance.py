import json
from pathlib import Path

from plumbing.job import start
from steadytrace.io.atomic import write_text
from steadytrace.reporting.provenance import provenance

job = start()
hashes = {path.stem: json.loads(path.read_text()) for path in map(Path, job.input.manifests)}
record = provenance(job.params.source, job.params.commit, job.config, hashes)
write_text(job.output.provenance, json.dumps(record, indent=1, ensure_ascii=False) + "\n")
