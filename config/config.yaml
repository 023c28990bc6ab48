# The default run. config/README.md says how to override it; workflow/schemas/ defines every key.
name: default
source: auto # or physionet, or synthetic
seed: 2020
studies: all # or a list, such as [an2020, benchmark, recordings]
draws: 64 # of each paper's assumptions, whose ranges are in config/published/
results_dir: results
cache_dir: data/physionet

an2020:
  record: "106"
  window_s: 10
  max_windows: null # every window of the record
  draw_windows: 200 # of each kind, in each draw of the assumptions
  # By method, parameters of steadytrace.clean that replace the paper's: { emd: { siftings: 10 } }
  parameters: {}
  # Correlations between the noise and the reference that RLS is given.
  reference_correlations: [1.0, 0.999, 0.997, 0.99, 0.98, 0.95, 0.9, 0.8, 0.7, 0.5]
  # Section 5, simulated: an electrode is pressed, and RLS gets impedance pneumography.
  pressing:
    trials: 40
    # Two ways to lower the paper's correlation, as multiples of the force and of the breathing.
    forces: [0.7, 0.5, 0.35, 0.25, 0.18, 0.12, 0.08, 0.04]
    breathing_depths: [1.5, 2, 3, 5, 10, 25]

xu2016:
  records: [100, 103, 105, 111, 113, 117, 121] # seven subjects: the first seven of DS2
  repeats: 3
  mains_hz: [50, 60]
  # The paper's NLMS has 20 taps, a step of 0.001 and an epsilon of 0.1.
  grid:
    taps: [5, 20, 80]
    step: [0.00003, 0.0003, 0.001, 0.003]
    epsilon: [0.000001, 0.1]
  map:
    amplitudes_mv: [0.02, 0.1, 0.5, 2, 10]
    depths: [0.01, 0.03, 0.1, 1.0]
    unshared: [0, 0.15, 0.3, 0.5, 1.0] # the subjects have 0.15
    repeats: 1
    fs_hz: 720
  real_records: { ecgiddb: 90, macecgdb: 27 } # all of them

ko2012:
  # One virtual subject each, seeded by its name.
  records: ["100", "103", "111", "113", "117", "121", "123", "202", "212", "234"]
  repeats: 10 # of each of the four motions
  sweep_repeats: 2 # the same, at each point of the grid
  draw_repeats: 4 # the same, in each draw of the assumptions
  trial_s: 10
  bridge_ohm: 100 # Z5
  settings: # of lms; the claims are judged on `paper`
    paper: { step: 0.01, taps: 4 } # the reference is in mV
    unit_power: { step: 0.01, taps: 4 } # any other name scales it, as lms does by default
  grid:
    steps: [0.001, 0.003, 0.01, 0.03, 0.1]
    taps: [1, 4, 16]
    bridges_ohm: [1, 100, 1000, 10000, 100000, 1000000]
    delays_ms: [-200, -100, -50, -20, 0, 20, 50, 100, 200]
    snrs_db: [-18, -12, -6, 0, 6, 12]

rosell1995:
  records: ["100", "103", "117"] # their beats time the cardiac artefact
  subjects: 9
  cohorts: 60 # repeats of the whole experiment
  sweep_cohorts: 5
  draw_cohorts: 11 # on each draw of the assumptions
  parameters: {} # passed to two_frequency, whose defaults are the paper's
  # Sizes are relative to the RMS of normal breathing. The noise is fitted to Table I. A lag of
  # null is fitted to the arms' improvement; a number is used as it is.
  physics: { cardiac: 0.05, contact_lag_s: null, contact_curvature: 0.1, contact_drift: 0.1 }
  vary_physics:
    noise: [0, 0.05, 0.1, 0.2]
    contact_lag_s: [0, 0.025, 0.05, 0.1, 0.2, 0.4]
  orders: [0, 1, 2, 3, 4, 5, 6, 7, 8]
  gain_errors: [-0.2, -0.15, -0.1, -0.05, -0.02, -0.01, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2]
  input_sars_db: [-10, 5, 20]
  cardiac_sizes: [0.1, 0.2, 0.5, 1.0]

jiang2018:
  # One virtual subject each, seeded by its name.
  records: ["100", "103", "105", "111", "113", "117", "121", "123", "200", "202",
            "210", "212", "213", "214", "219", "221", "222", "228", "231", "234"]
  trials: 3 # of each signal
  grid:
    components: # fields of studies.jiang2018.model.Bench, moved one at a time
      drl_ohm: [10000, 100000, 1000000, 10000000]
      bias_gain: [0, 0.5, 0.8, 0.9, 1]
      exposed: [0.001, 0.01, 0.1, 0.3]
      cable_farad: [2.0e-11, 1.0e-10, 5.0e-10, 2.0e-9]
      input_farad: [2.0e-12, 2.0e-11, 2.0e-10]
      electrode_ohm: [1000, 10000, 100000]
    spreads: [2, 10] # then all at once, within these factors
    draws: 400

benchmark:
  only: [] # empty: every file in src/steadytrace/methods/ and every rule in workflow/methods/
  leave_out:
    two_frequency: it needs an impedance signal at two carrier frequencies, which an ECG is not
  grids: {} # replaces a method's own GRID, as in iir: { cutoff_hz: [0.5, 1.0] }
  records_per_job: 26
  teams: # these share jobs, so that a case is built and a heart model is fitted only once
    - [auto, beatwise, neural]
    - [lms, nlms, rls]
    - [emd, fir, iir, mains, moving_average, moving_median, notch, plim, wavelet]
  delay: { records: 4, duration_s: 36, delays_s: [0, 0.25, 0.5, 2] } # on a live signal
  design:
    # de Chazal's DS1 less 201, who is the patient of 202; then DS2 and two paced records.
    tune_on: [101, 106, 108, 109, 112, 114, 115, 116, 118, 119, 122,
              124, 203, 205, 207, 208, 209, 215, 220, 223, 230]
    report_on: [100, 103, 105, 111, 113, 117, 121, 123, 200, 202, 210,
                212, 213, 214, 219, 221, 222, 228, 231, 232, 233, 234,
                104, 217]
    start_s: 300
    duration_s: 60
    leads: [0] # 0 is MLII, 1 the other lead
    truths: [highpassed, recorded, builtin]
    noises: [bw, em, ma, mix, intermittent, mains, burst, none]
    snrs_db: [-6, 0, 6, 12, 18]
    intermittent_snrs_db: [-12, -6, 0, 6] # while a burst lasts; -12 is four times the ECG
    strip_noises: [em, none] # also handed over 10 s at a time
    snr_definition: power # or nst
    references: ["true", sensors, drifting, useless]
    reference_noises: [bw, em]
    factorial: false # one departure from the headline at a time; see docs/benchmark.md
    tuning_records_per_noise: 6
    tuning_snrs_db: [0]

real:
  half: report # or develop, while you change a method
  records: { mitdb: null, cudb: null, ludb: null, challenge-2015: null } # of the half; null is all
  whole_s: null # all of each MIT-BIH record
  altered: # MIT-BIH excerpts with generated waves added, and with their time scaled
    records: 6
    start_s: 300
    duration_s: 60
    sampling_rates_hz: [360, 1000, 2000]
    heart_rates_bpm: [25, 40, 75, 150, 300, 500, 750]

neural:
  half: report # or develop, while you change a method
  records: { mitdb: null, ludb: 48 } # eight strips for each chest lead
  start_s: null # null, here and below, takes the benchmark's excerpt and reads its scores
  duration_s: null
  safety_duration_s: 120
  live_safety: { records: 1, duration_s: 60, noises: [em at 6 dB], rhythms: false }
  # A synthetic run leaves out the next two.
  fibrillation: { develop: [203], report: [210, 221] }
  flutter: [207] # in DS1, but the only record that has any

beatwise:
  # de Chazal's DS2. The method's constants were chosen on DS1 and the first half of the noise.
  records: [100, 103, 105, 111, 113, 117, 121, 123, 200, 202, 210,
            212, 213, 214, 219, 221, 222, 228, 231, 232, 233, 234]
  start_s: null # null, here and below, takes the benchmark's excerpt and reads its scores
  duration_s: null
  safety_duration_s: 120
  # A synthetic run leaves out the next three. Unquoted, 118e06 could be read as a number.
  stress_tests: ["118e06", "119e06", "118e00", "119e00"]
  fibrillation: [210, 221]
  flutter: [207] # in DS1, but the only record that has any

mains:
  # de Chazal's DS2.
  records: [100, 103, 105, 111, 113, 117, 121, 123, 200, 202, 210,
            212, 213, 214, 219, 221, 222, 228, 231, 232, 233, 234]
  start_s: null # null, here and below, takes the benchmark's excerpt and reads its scores
  duration_s: null
  real_records: { ecgiddb: 90, macecgdb: 27 } # all of them

recordings:
  sheet: null # a sample sheet of your own files, such as config/recordings.example.csv
  format: csv # of the cleaned files; or tsv, edf, wfdb, npz
