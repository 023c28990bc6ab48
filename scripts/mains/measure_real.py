from plumbing.job import start
from steadytrace.figures.mains import real_hum
from steadytrace.figures.style import save
from steadytrace.io.tables import write_table
from steadytrace.studies.mains import real
from steadytrace.studies.mains.recordings import read_recordings

job = start()
recordings = list(read_recordings(job.params.records, job.params.cache))
channels = real.measure(recordings)
write_table(job.output.channels, channels)
write_table(job.output.summary, real.summarise(channels))
origin = "ECG-ID (Lugovaya 2005) and Motion Artifact Contaminated ECG (Behravan et al. 2015)"
save(real_hum(real.example_spectra(recordings)), job.output.real_hum, "physionet", origin)
