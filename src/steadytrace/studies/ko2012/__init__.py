"""Ko et al. 2012: a bridged electrode pair as the reference of an LMS filter."""
