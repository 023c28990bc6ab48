from plumbing.job import start
from steadytrace.io.corpus import load_noise
from steadytrace.io.tables import write_table
from steadytrace.studies.own.experiments import measure_alarms
from steadytrace.studies.own.recordings import Recordings

job = start()
recordings = Recordings(em_mv=load_noise(job.input.em[0]), **job.params.recordings)
readings, stretches = measure_alarms(recordings).tables()
write_table(job.output.readings, readings)
write_table(job.output.stretches, stretches)
