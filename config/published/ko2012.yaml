# Ko et al., "Motion artifact reduction in electrocardiogram using adaptive filtering based on
# half cell potential monitoring", IEEE EMBC 2012.

# Table I: Z5 in ohms, and the share of the heart's signal that the bridged pair sees, in percent.
table1: { 1: 0.0005, 10: 0.005, 100: 0.05, 1000: 0.5, 10000: 4.8 }
table1_input_ohm: 1000 # the row that sets Z1 + Z3
leak: { up_to_ohm: 1000, below_percent: 1 } # section III A
swing_percent: 0.73 # section IV: the noise when all impedances swing from 50% to 150%
half_cell_v: 0.1 # section IV: the low end of 0.1-0.5 V
ecg_mv: 2 # section IV: the high end of 1-2 mV
correlation: { mean: 0.75, sd: 0.18, least: 0.44, push: 0.99 } # section III B
snr_db: { before: 3.7, after: 6.7 } # section III C
r_peaks: { from_snr_db: 6, accuracy_percent: 90 }
weak_reference: { below_correlation: 0.7, arp_percent: 40 }

tolerances:
  # 4.8 is rounded by up to 1%, and eq. 2 leaves out the amplifier's load, about 1% more. Plain
  # proportionality would give 5.0, which must not pass.
  table1_relative: 0.03
  # The 95% interval of a standard deviation that was estimated from ten values, as factors.
  sd_factors: [0.69, 1.83]
  # The least of ten values lies near the 9th percentile, with a standard error of about 0.1.
  least_percentile: 9
  least_correlation: 0.2
  # A third of the published gain of 3 dB.
  snr_db: 1.0
  # A statement about all trials holds if it is true of this share of them.
  trial_share: 0.95
  # "Very small" is taken as under a tenth of the ECG.
  very_small_share: 0.1
