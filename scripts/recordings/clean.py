import sys
from contextlib import redirect_stdout
from pathlib import Path

from plumbing.job import start
from steadytrace.cli import console
from steadytrace.cli.clean import print_result
from steadytrace.recordings.failures import explain
from steadytrace.recordings.pipeline import clean_recording
from steadytrace.recordings.summary import summary_rows, write_summary

job = start()
try:
    result = clean_recording(
        job.params.file,
        job.output.cleaned,
        spans=job.output.spans,
        plot=job.output.plot,
        beats=job.output.beats,
        quality=job.output.quality,
        jobs=job.threads,
        progress=console.progress,
        **job.params.options,
    )
except (ValueError, OSError, MemoryError) as error:
    console.error(f"{job.wildcards.sample}: {explain(error)}")
    sys.exit(1)
with redirect_stdout(sys.stderr):
    print_result(result)
write_summary(Path(job.output.channels), summary_rows(job.wildcards.sample, result))
