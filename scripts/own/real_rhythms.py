from plumbing.job import start
from steadytrace.io.corpus import load_ecg, load_noise
from steadytrace.io.tables import write_table
from steadytrace.studies.own.experiments import measure_rhythms
from steadytrace.studies.own.recordings import Recordings

job = start()
recordings = Recordings(em_mv=load_noise(job.input.em[0]), **job.params.recordings)
records = map(load_ecg, job.input.ecg)
readings, stretches = measure_rhythms(recordings, records, job.params.whole_s).tables()
write_table(job.output.readings, readings)
write_table(job.output.stretches, stretches)
