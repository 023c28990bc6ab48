from plumbing.benchmark import batch_of
from plumbing.job import start
from steadytrace.studies.benchmark.exchange import export_noisy

job = start()
export_noisy(batch_of(job), job.output.samples, job.output.signals)
