# An & Stylios, Sensors 2020, 20(5):1468, doi:10.3390/s20051468.

# Tables 1 and 2: correlation, MSE in mV², R², SNR gain in dB.
tables:
  normal:
    fir: [0.9796, 0.0072, 0.9571, 17.6449]
    iir: [0.9806, 0.0064, 0.9611, 18.1149]
    moving_average: [0.9681, 0.0108, 0.9343, 15.8381]
    moving_median: [0.9732, 0.0161, 0.9025, 14.1233]
    wavelet: [0.9643, 0.0125, 0.9244, 15.2303]
    emd: [0.9656, 0.0122, 0.9262, 15.3350]
    rls: [0.9877, 0.0042, 0.9750, 19.9919]
  abnormal:
    fir: [0.9450, 0.0130, 0.8925, 15.0486]
    iir: [0.9456, 0.0128, 0.8939, 15.1285]
    moving_average: [0.9435, 0.0135, 0.8879, 14.8869]
    moving_median: [0.9349, 0.0158, 0.8684, 14.1955]
    wavelet: [0.9335, 0.0162, 0.8658, 14.1082]
    emd: [0.9285, 0.0172, 0.8574, 13.8443]
    rls: [0.9750, 0.0061, 0.9491, 27.4151]

wavelet_band_hz: 0.7 # section 2.5: the band of the ninth approximation
fir_order: 1188 # section 2.1
fir_delay_s: 1.65
pressing_correlation: 0.8 # section 5: |r| of the noisy ECG and the impedance pneumography

# The paper does not name its two segments, so a value of Tables 1 and 2 holds if it lies in the
# 5-95% band over all windows of its kind. That band is wide, so the orderings are tested too.
tolerances:
  # An ordering holds if it is true in more than this share of the windows: in the typical one.
  ordering_share: 0.5
  # MSE has four decimals, which leaves up to 0.05 dB open; twice that.
  row_consistency_db: 0.1
  # "About 0-0.7 Hz" is given to one digit; a fifth is generous and still tells octaves apart.
  wavelet_band_relative: 0.2
  # The delay is given to three digits.
  fir_delay_s: 0.005
  # Section 5 gives no scores. "Most of the artefact" is over half of its power; a good reference
  # must lead the controls by as much.
  most_removed_db: 3.0
  # "Undistorted" is no worse than the worst correlation in Tables 1 and 2.
  undistorted_correlation: 0.9285
  # A rank correlation above this accounts for half of the variance of the ranks.
  telling_rank_correlation: 0.7
