import sys
from contextlib import redirect_stdout
from pathlib import Path

import pandas as pd

from plumbing.job import start
from steadytrace.cli import console
from steadytrace.cli.clean import print_report
from steadytrace.cli.entry import explain
from steadytrace.cli.job import Request, clean_file, write_spans
from steadytrace.io.tables import write_table
from steadytrace.io.writers.delimited import as_text

job = start()
request = Request(
    input=Path(job.params.file),
    output=Path(job.output.cleaned),
    spans=Path(job.output.spans),
    plot=Path(job.output.plot),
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
rows = [
    {
        "recording": job.wildcards.sample,
        "channel": as_text(channel.name),
        "unit": as_text(channel.unit),
        "method": request.method,
        "fs_hz": report.fs,
        "duration_s": report.length / report.fs,
        "gaps_s": channel.missing / report.fs,
        "marked_s": channel.marked_s,
        "notes": as_text(". ".join(channel.notes)),
        "notices": as_text(". ".join([*channel.notices, *report.notices])),
    }
    for channel in report.channels
]
write_table(job.output.channels, pd.DataFrame(rows))
