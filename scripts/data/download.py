import json
import sys
from pathlib import Path

from plumbing.job import start
from steadytrace.io.atomic import write_text
from steadytrace.io.physionet import DownloadError, fetch

job = start(echo=True)
try:
    hashes = fetch(job.wildcards.database, job.params.records, job.params.cache)
except (DownloadError, ValueError) as error:
    message = f"Error: {error}\nTo run on built-in signals instead: --config source=synthetic\n"
    Path(job.log[0]).write_text(message)
    sys.exit(message)
write_text(job.output.manifest, json.dumps(hashes, indent=1))
