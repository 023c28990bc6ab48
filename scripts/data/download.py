import json
import sys
from pathlib import Path

from plumbing.downloads import FETCHED
from plumbing.job import start
from steadytrace.io.atomic import write_text
from steadytrace.io.physionet import DownloadError, fetch

job = start(echo=True)
with Path(job.log[0]).open("a") as log:

    def tell(line: str) -> None:
        """Log every line. Those about a retry or a damaged file go to the screen as well."""
        print(line, file=log, flush=True)
        if not FETCHED.fullmatch(line):
            print(line, file=sys.stderr, flush=True)

    try:
        hashes = fetch(job.wildcards.database, job.params.records, job.params.cache, progress=tell)
    except (DownloadError, ValueError) as error:
        log.write(
            f"Error: {error}\nTo run on built-in signals instead: --config source=synthetic\n"
        )
        sys.exit(1)
write_text(job.output.manifest, json.dumps(hashes, indent=1))
