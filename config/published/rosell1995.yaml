# Rosell, Cohen & Webster, "Reduction of motion artifacts using a two-frequency impedance
# plethysmograph and adaptive filtering", IEEE Trans. Biomed. Eng., 1995.
# Tables I and III were legible only in part; this file holds what could be read.

# These set the simulator, so they are inputs and no evidence.
ratios: # Table II: HF/LF, mean and standard deviation over subjects
  normal: [1.11, 0.04]
  ribcage: [1.09, 0.04]
  abdominal: [1.10, 0.06]
  arms: [0.84, 0.10]
  legs: [0.95, 0.08]
  apnoea: [1.21, 0.16]
cardiac_ratio: 0.9 # section V
apnoea_mean_correlation: 0.960 # Table I
low_sar_percent: # Table III: the legible subjects' SAR at 57 kHz
  arms: [10, 101, 10]
  legs: [35, 65, 19]
  apnoea: [270, 156, 103, 24]

# These are tested.
subjects: 9
least_breathing_correlation: 0.97
least_apnoea_correlation: 0.81
ratio_significance: { arms: 0.002, legs: 0.005 } # against ventilation, section III-B
improvement_percent: # Table III: mean and standard deviation. The conclusion has 182 for the arms.
  LF: { arms: [183, 117], legs: [133, 93], apnoea: [34, 62] }
  HF: { legs: [94, 69], apnoea: [35, 58] }
eq11: { signal: 1, high_noise: -3.4, low_noise: 4 }
limit: 10
tolerated_gain_error: 0.1
weight_error: 0.1 # section III-C: breathing and motion together

# A statistic of the nine subjects holds if the paper's lies in the 5-95% band of that statistic
# over simulated cohorts. A statement about cohorts holds if it is true of the median one.
tolerances:
  # Eq. 11 is given to a tenth.
  eq11: 0.1
  # Eq. 14 takes breathing and motion as uncorrelated. In a finite record they are not quite, which
  # caps the SAR that can be measured; so it is tested where it predicts no more than this, ...
  eq14_range_db: 15
  # ... and there the median run must be nearer than this at every point: half of a doubling.
  eq14_db: 1.5
  # "Proportional to s(t)": breathing makes up at least four fifths of the output's power.
  proportional_correlation: 0.9
  # The arms' SAR rises 2.83 ± 1.17 times, so two standard errors of nine subjects are 2.1 dB.
  # A higher order that adds less is "not significant".
  order_gain_db: 2.1
  # The paper saw two subjects of two agree. That is the likelier outcome above this share.
  weight_share: 0.71
