from plumbing.job import start
from steadytrace.io.corpus import load_ecg, load_noise
from steadytrace.io.tables import write_table
from steadytrace.studies.own.experiments import measure_waves
from steadytrace.studies.own.recordings import Recordings

job = start()
altered = job.params.altered
recordings = Recordings(em_mv=load_noise(job.input.em[0]), **job.params.recordings)
ecgs = (load_ecg(path).excerpt(altered["start_s"], altered["duration_s"]) for path in job.input.ecg)
found = measure_waves(recordings, ecgs, altered["sampling_rates_hz"], altered["heart_rates_bpm"])
readings, stretches = found.tables()
write_table(job.output.readings, readings)
write_table(job.output.stretches, stretches)
