# Jiang et al., Appl. Sci. 2018, 8(2):276, doi:10.3390/app8020276.

# Table 1: the 50 Hz line in dB below the unshielded channel, mean of 20 subjects.
table1:
  ecg: { ground: 19.3, bias: 23.5, active: 32.0 }
  eog: { ground: 12.6, bias: 17.3, active: 45.8 }
  emg: { ground: 15.5, bias: 18.0, active: 36.9 }

# Fig. 9: the line itself with the active shield. Table 1 then gives the other bars.
active_db: { ecg: -18.1, eog: -23.1, emg: -25.1 }
# The paper's dB have no stated reference. Section 3.1.2 gives one line in both units.
scale: { db: 23.1, peak_to_peak_mv: 0.5 }

# Section 4.1.
cable_current: { ampere: 1.0e-7, electrode_ohm: 5000, mv: 1 }
driven_shield: { coupling_ohm: 5.0e+8, driver_ohm: 100, below_uv: 100 } # "a few dozen µV"
notch_depth_db: 120 # section 2.2

tolerances:
  # The ground and bias shields are 2.5-4.7 dB apart, so a wider band would not tell them apart.
  table1_db: 3.0
  # A factor of two in amplitude: the paper does not give its spectrum's length or window.
  level_db: 6.0
  # The paper's example is exact but for the amplifier's load.
  closed_form_relative: 0.01
  # A line is present if it stands twice as high as the same recording without mains.
  line_db: 6.0
  # A trace is unchanged if its RMS moves by under about a tenth.
  unchanged_db: 1.0
  # "A large depression": nine tenths of the band's power are gone.
  hole_db: 10.0
  # "Consistent among all subjects", allowing one in twenty.
  subject_share: 0.95
