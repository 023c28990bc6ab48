import sys
from contextlib import redirect_stdout
from pathlib import Path

import pandas as pd

from plumbing.job import start
from steadytrace.cli import console
from steadytrace.cli.clean import print_report
from steadytrace.cli.entry import explain
from steadytrace.cli.job import clean_file
from steadytrace.cli.request import Request
from steadytrace.cli.sidecars import write_spans
from steadytrace.cli.summary import summary_rows
from steadytrace.io.tables import write_table

job = start()
request = Request(
    input=Path(job.params.file),
    output=Path(job.output.cleaned),
    spans=Path(job.output.spans),
    plot=Path(job.output.plot),
    beats=Path(job.output.beats),
    quality=Path(job.output.quality),
    threads=job.threads,
    **job.params.options,
)
try:
    report = clean_file(request)
except (ValueError, OSError, MemoryError) as error:
    console.error(f"{job.wildcards.sample}: {explain(error)}")
    sys.exit(1)
with redirect_stdout(sys.stderr):
    print_report(request, report)

write_spans(request.spans, report.channels)  # even if there are none
write_table(job.output.channels, pd.DataFrame(summary_rows(job.wildcards.sample, request, report)))
