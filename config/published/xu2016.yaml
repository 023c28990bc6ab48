# Xu et al. 2016, motion artefact reduction by power-line interference modulation (PLIM).

worked:
  leads_uv: 120 # eq. 5
  common_mode_mv: 10 # eq. 12, with 0.2 µA
  poor_common_mode_mv: 50 # eq. 12, with 1 µA

# Section 3. "body" is shielded leads with a poor ground; "leads" is bare leads with a good one.
correlation: { body: 0.97, leads: 0.98 }
nmse_percent:
  body: { mean: 1.0, sd: 1.4 }
  leads: { mean: 1.4, sd: 2.4 }

tolerances:
  # The formulas neglect terms in Z / Zin, which add up to under 2% at Zin = 10 MΩ.
  circuit_relative: 0.02
  # The phase of eq. 8 is an identity, so anything above rounding is an error.
  phase_deg: 1
  # R comes from five points, for which 0.94 and 1.0 cannot be told from 0.97.
  correlation: 0.03
  # A normalised MSE holds within the paper's own standard deviation of its mean.
  nmse_sd: 1
  # A gain, a lead over a control or a loss counts from 1 dB: less cannot be seen in a trace.
  difference_db: 1
  # "Effective" removal at least halves the error's power.
  effective_db: 3
  # The T wave is distorted if under this share of its band survives.
  slow_waves_kept: 0.9

# This project's target for the envelope setting, over a constant reference.
target_lead_db: 5
