from plumbing.job import read_yaml, start
from steadytrace.cleaning import clean
from steadytrace.figures.an2020 import pressing, summaries, traces
from steadytrace.figures.style import save
from steadytrace.io.tables import read_arrays, read_table
from steadytrace.metrics.fidelity import snr_gain_db
from steadytrace.studies.an2020 import responses
from steadytrace.studies.an2020.tables import published_table
from steadytrace.studies.an2020.windows import Windows

job = start()
out, source = job.output, job.params.source
published = read_yaml(job.input.published)
windows = Windows(**read_arrays(job.input.windows))
fs = float(windows.fs)
files = zip(job.params.entries, job.input.cleaned, strict=True)
cleaned = {entry: read_arrays(path)["mv"] for entry, path in files}
designed = "Analytic: the filter as the paper specifies it, at 360 Hz"
record = f"MIT-BIH record {job.params.record}"
mixed = f"{record} with nstdb baseline wander added"

fir = responses.fir_response(published["fir_order"])
figure = summaries.filter_response("Fig. 1: the FIR high-pass (Hamming, 0.5 Hz)", fir)
save(figure, out.fig01_fir, source, designed)
iir = responses.iir_response()
figure = summaries.filter_response("Fig. 2: the IIR high-pass (Butterworth, 0.5 Hz)", iir)
save(figure, out.fig02_iir, source, designed)

ecg = windows.truth_mv[windows.example("normal")]
figure = traces.zero_phase(ecg, responses.forward_only(ecg), clean(ecg, fs, "iir"), fs)
save(figure, out.fig03_zero_phase, source, record)

for number, kind in ((6, "normal"), (7, "abnormal")):
    i = windows.example(kind)
    truth, noisy = windows.truth_mv[i], windows.noisy_mv[i]
    origin = f"{mixed}; the window from {windows.start_s[i]:g} s"
    figure = traces.signals(f"Fig. {number}: {kind} ECG", truth, windows.noise_mv[i], fs)
    save(figure, out[f"fig{number:02}_{kind}_signals"], source, origin)
    outputs = {entry: rows[i] for entry, rows in cleaned.items()}
    gains_db = {entry: float(snr_gain_db(truth, noisy, y)) for entry, y in outputs.items()}
    figure = traces.cleaned(f"Fig. {number + 2}: {kind} ECG, cleaned", truth, outputs, gains_db, fs)
    save(figure, out[f"fig{number + 2:02}_{kind}_cleaned"], source, origin)

figure = summaries.published_on_reproduced(read_table(job.input.scores), published_table(published))
save(figure, out.published_on_reproduced, source, mixed)
figure = summaries.reference_quality(read_table(job.input.reference_quality))
save(figure, out.reference_quality, source, f"{mixed}; the spoiled references are simulated")

simulated = f"Simulated pressing and impedance, on {record}: a test of the paper's reasoning only"
trial = read_arrays(job.input.pressed)
save(pressing.signals(trial), out.fig15_pressed_signals, source, simulated)
save(pressing.cleaned(trial), out.fig16_pressed_cleaned, source, simulated)
figure = pressing.harm(read_table(job.input.pressing), read_table(job.input.harm))
save(figure, out.pressing_harm, source, simulated)
