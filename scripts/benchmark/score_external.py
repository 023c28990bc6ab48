from plumbing.benchmark import batch_of
from plumbing.job import start
from steadytrace.io.tables import write_table
from steadytrace.studies.benchmark.exchange import score_cleaned

job = start()
scores, impulse = score_cleaned(
    job.wildcards.method, batch_of(job), job.input.cleaned, job.input.signals
)
write_table(job.output.scores, scores)
write_table(job.output.impulse, impulse)
