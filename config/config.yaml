# The default run. config/README.md says how to override it; workflow/schemas/ defines every key.
name: default
source: auto # or physionet, or synthetic
seed: 2020
studies: [an2020]
results_dir: results
cache_dir: data/physionet

an2020:
  record: "106"
  window_s: 10
  max_windows: null # every window of the record
  # Passed to steadytrace.clean. All else is each method's default, which is the paper's setting.
  parameters:
    emd: { engine: emd-signal, siftings: 10 }
  # Correlations between the noise and the reference that RLS is given.
  reference_correlations: [1.0, 0.999, 0.997, 0.99, 0.98, 0.95, 0.9, 0.8, 0.7, 0.5]
