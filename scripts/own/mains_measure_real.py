from plumbing.job import start
from steadytrace.io.hum import read_recordings
from steadytrace.io.tables import write_table
from steadytrace.studies.own import real_hum

job = start()
recordings = list(read_recordings(job.params.records, job.params.cache))
channels = real_hum.measure(recordings)
write_table(job.output.channels, channels)
write_table(job.output.summary, real_hum.summarise(channels))
write_table(job.output.spectra, real_hum.example_spectra(recordings))
