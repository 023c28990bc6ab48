from plumbing.job import start
from steadytrace.figures.style import save
from steadytrace.figures.xu2016 import summaries, traces
from steadytrace.io.tables import read_arrays, read_table

job = start()
out, source = job.output, job.params.source
examples = read_arrays(job.input.examples)
vibration, correlations = read_table(job.input.vibration), read_table(job.input.correlations)

analytic = "Analytic: eqs 6 and 7 in the circuit of Fig. 1; the artefact's size is arbitrary"
save(traces.expected_spectrum(examples), out.fig02_spectrum, source, analytic)
simulated = "Simulated, with MIT-BIH ECG and nstdb motion: this cannot confirm the measurements"
for name, figure in {
    "fig06_vibration": traces.vibration(examples),
    "fig07_force": summaries.against_force(vibration, correlations),
    "fig08_demodulation": traces.lower_branch(examples),
    "fig09_poor_ground": traces.cleaned(examples, 9, "body"),
    "fig10_bare_leads": traces.cleaned(examples, 10, "leads"),
    "controls": summaries.controls(read_table(job.input.controls)),
    "gain_map": summaries.gain_map(read_table(job.input.gain_map)),
}.items():
    save(figure, out[name], source, simulated)
for path in job.input.real:
    origin = "ECG-ID (Lugovaya 2005) and Motion Artifact Contaminated ECG (Behravan et al. 2015)"
    save(summaries.real_recordings(read_table(path)), out.real_recordings, source, origin)
