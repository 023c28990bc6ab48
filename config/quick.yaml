# The smallest run that exercises every rule. It tests the workflow; draw no conclusions from it.
name: quick
draws: 4

an2020:
  max_windows: 3
  reference_correlations: [1.0, 0.9, 0.5]
  pressing:
    trials: 6
    forces: [0.3, 0.05]
    breathing_depths: [8]

xu2016:
  records: [100, 103]
  repeats: 1
  mains_hz: [50]
  grid: { taps: [20], step: [0.001], epsilon: [0.1] }
  map: { amplitudes_mv: [0.1, 2], depths: [0.1], unshared: [0.15] }
  real_records: { ecgiddb: 2, macecgdb: 3 }

ko2012:
  records: ["100", "103"]
  repeats: 2
  sweep_repeats: 1
  draw_repeats: 2
  grid:
    steps: [0.001, 0.01]
    taps: [4]
    bridges_ohm: [100, 100000]
    delays_ms: [0, 100]
    snrs_db: [-6, 6]

rosell1995:
  records: ["100"]
  subjects: 4
  cohorts: 3
  sweep_cohorts: 1
  vary_physics:
    noise: [0, 0.1]
    contact_lag_s: [0, 0.1]
  orders: [0, 8]
  gain_errors: [-0.1, 0.05, 0.1]
  input_sars_db: [20]
  cardiac_sizes: [1.0]

jiang2018:
  records: ["100", "103"]
  trials: 1
  grid:
    spreads: [10]
    draws: 20

benchmark:
  # By exclusion, so that a method you add shows up in the quick run.
  leave_out:
    auto: &quick left out of the quick run
    emd: *quick
    fir: *quick
    lms: *quick
    mains: *quick
    moving_average: *quick
    moving_median: *quick
    nlms: *quick
    notch: *quick
    plim: *quick
    wavelet: *quick
  delay: { records: 1, duration_s: 25, delays_s: [0, 0.5] }
  design:
    tune_on: [106, 119]
    report_on: [100, 200, 221, 217]
    duration_s: 20
    noises: [bw, em, intermittent, mains, burst, none]
    snrs_db: [0, 12]
    intermittent_snrs_db: [-12, 0]
    references: ["true", drifting]
    reference_noises: [em]
    tuning_records_per_noise: 2

real:
  half: develop
  records: { mitdb: 2, cudb: 2, ludb: 4, challenge-2015: 6 }
  whole_s: 120
  altered: { records: 1, sampling_rates_hz: [1000], heart_rates_bpm: [40, 500] }

neural:
  half: develop
  records: { mitdb: 2, ludb: 2 }
  safety_duration_s: 60
  live_safety: null
  fibrillation: { develop: [] }
  flutter: []

beatwise:
  records: [100, 200]
  safety_duration_s: 60
  stress_tests: ["119e06"]
  fibrillation: []
  flutter: []

mains:
  records: [100, 103]
  real_records: { ecgiddb: 2, macecgdb: 3 }
