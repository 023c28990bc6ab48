from plumbing.job import start
from steadytrace.dsp.mains_envelope import PAPER_FS
from steadytrace.io.corpus import load_ecg, load_noise
from steadytrace.io.tables import write_arrays, write_table
from steadytrace.studies.xu2016 import closed_form, examples, pulls, vibration
from steadytrace.studies.xu2016.subjects import recruit

job = start()
out, settings, seed = job.output, job.params.settings, job.params.seed
ecgs = [load_ecg(path) for path in job.input.ecg]
motion_mv = load_noise(job.input.noise[0], "second")
subjects = recruit(ecgs, motion_mv, settings["repeats"], PAPER_FS, seed)
first_repeat, mains_hz = subjects[: len(ecgs)], settings["mains_hz"]

write_table(out.worked, closed_form.worked_values())
write_arrays(out.examples, examples.traces(subjects[0], mains_hz[0]))
trials = vibration.run(subjects, mains_hz)
write_table(out.vibration, trials)
write_table(out.correlations, vibration.correlations(trials))
write_table(out.saturation, vibration.saturation(first_repeat, mains_hz[0]))
write_table(out.pulls, pulls.compare(subjects, mains_hz))
write_table(out.grid, pulls.nlms_grid(first_repeat, settings["grid"], mains_hz[0]))

axes = settings["map"]
subjects = recruit(ecgs, motion_mv, axes["repeats"], axes["fs_hz"], seed)
write_table(out.gain_map, pulls.gain_map(subjects, axes, mains_hz[0]))
write_table(out.unshared, pulls.unshared_sweep(subjects, axes["unshared"], mains_hz[0]))
