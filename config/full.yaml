# Whole records, both leads and the full grids. docs/performance.md gives its cost.
name: full
draws: 512

xu2016:
  repeats: 20
  map:
    amplitudes_mv: [0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 10]
    depths: [0.01, 0.03, 0.1, 0.3, 1.0]
    repeats: 3
    fs_hz: 2048

ko2012:
  sweep_repeats: 10
  draw_repeats: 10
  grid:
    taps: [1, 2, 4, 8, 16]
    bridges_ohm: [1, 10, 100, 1000, 10000, 100000, 1000000]

rosell1995:
  cohorts: 200
  sweep_cohorts: 20
  vary_physics:
    contact_curvature: [0, 0.05, 0.1, 0.2]
    contact_drift: [0, 0.05, 0.1, 0.2]

jiang2018:
  grid:
    spreads: [2, 3, 10]
    draws: 4000

benchmark:
  records_per_job: 1
  delay: { records: null, duration_s: 120, delays_s: [0, 0.1, 0.25, 0.5, 1, 2] }
  # Denser than the methods declare. The others keep their own.
  grids:
    fir: { cutoff_hz: [0.3, 0.5, 0.67, 1.0, 1.5, 2.0, 3.0, 5.0], duration_s: [1.65, 3.3, 6.6] }
    iir: { cutoff_hz: [0.3, 0.5, 0.67, 1.0, 1.5, 2.0, 3.0, 5.0], order: [1, 2, 4] }
    lms: { taps: [1, 2, 4, 16], step: [0.00003, 0.0001, 0.0003, 0.001, 0.003, 0.01] }
    nlms: { taps: [1, 4, 20], step: [0.0003, 0.001, 0.003, 0.01, 0.03, 0.1] }
    rls: { taps: [1, 2, 4, 8, 32], forgetting: [0.99, 0.997, 0.998, 0.999, 0.9999, 1.0] }
  # The default run varies the truth and sweeps the SNR, on one minute of one lead. This run takes
  # all of both leads through every noise at two SNRs, and through every reference. Crossing it all
  # (`factorial: true`, with the default's truths and SNRs) would take days.
  design:
    start_s: 0
    duration_s: null
    leads: [0, 1]
    truths: [highpassed]
    noises: [bw, em, ma, mix, intermittent, intermittent_em, mains, burst, none]
    snrs_db: [0, 12]
    intermittent_snrs_db: [-12, 0]
    strip_noises: [em]
    tuning_records_per_noise: 10

real:
  altered: { records: 22, duration_s: 300, sampling_rates_hz: [360, 500, 1000, 2000] }

neural:
  records: { ludb: null }
  live_safety:
    { records: null, duration_s: 120, noises: [no noise, em at 6 dB, em at 0 dB], rhythms: true }
  safety_duration_s: 900 # all of the second half of the noise

beatwise:
  safety_duration_s: 900 # all of the second half of the noise
