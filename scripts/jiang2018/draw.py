from plumbing.job import read_yaml, start
from steadytrace.figures import jiang2018 as draw
from steadytrace.figures.style import save
from steadytrace.io.tables import read_table

job = start()
traces, spectra = read_table(job.input.traces), read_table(job.input.spectra)
figures = {
    "fig06_ecg": draw.recordings(6, "ecg", traces, spectra),
    "fig07_eog": draw.recordings(7, "eog", traces, spectra),
    "fig08_emg": draw.recordings(8, "emg", traces, spectra),
    "fig09_mean_lines": draw.mean_lines(
        read_table(job.input.lines), read_yaml(job.input.published)
    ),
    "fig10_shaking": draw.shaking(traces),
    "notch_error": draw.notch_damage(traces),
    "component_effects": draw.components(read_table(job.input.components)),
}
origin = (
    "Simulated circuit with MIT-BIH ECG, generated EOG and EMG, and nstdb motion; not a measurement"
)
for name, figure in figures.items():
    save(figure, job.output[name], job.params.source, origin)
