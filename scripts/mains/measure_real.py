from plumbing.job import start
from steadytrace.io.tables import write_table
from steadytrace.studies.mains import real
from steadytrace.studies.mains.recordings import read_recordings

job = start()
recordings = list(read_recordings(job.params.records, job.params.cache))
channels = real.measure(recordings)
write_table(job.output.channels, channels)
write_table(job.output.summary, real.summarise(channels))
write_table(job.output.spectra, real.example_spectra(recordings))
