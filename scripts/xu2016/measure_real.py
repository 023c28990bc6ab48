from plumbing.job import start
from steadytrace.io.tables import write_table
from steadytrace.studies.mains.recordings import read_recordings
from steadytrace.studies.xu2016.real import correlate

job = start()
write_table(job.output.table, correlate(read_recordings(job.params.records, job.params.cache)))
