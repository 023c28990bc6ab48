from plumbing.job import read_yaml, start
from steadytrace.figures import ko2012 as draw
from steadytrace.figures.style import save
from steadytrace.io.tables import read_table

job = start()
published = read_yaml(job.input.published)
tables = {name: read_table(job.input[name]) for name in job.params.tables}
figures = {
    "fig06_bridge": draw.sine(tables["sine"], tables["table1"]),
    "fig07_motions": draw.motions(tables["examples"]),
    "fig08_filtered": draw.filtered(tables["examples"]),
    "fig09_arp": draw.arp(tables["trials"], tables["arp_limit"], published["weak_reference"]),
    "r_peak_accuracy": draw.r_peaks(tables["r_peaks"], published["r_peaks"]),
    "bridge_effect": draw.sweep(
        "The bridge Z5, worn on the chest", tables["bridges"], "bridge_ohm", "Z5 (Ω)", "log"
    ),
    "delay_effect": draw.sweep(
        "The delay between the pairs",
        tables["delays"],
        "delay_ms",
        "Reference late by (ms)",
        "linear",
    ),
    "step_and_taps": draw.grid(tables["grid"]),
}
origin = "Simulated electrodes with MIT-BIH ECG and nstdb motion; not a measurement"
for name, figure in figures.items():
    save(figure, job.output[name], job.params.source, origin)
