"""Cleans a signal as it arrives: `Stream`, and its sources and sinks."""

# The keys of `catalogue.MAKERS`, for the workflow, which must not wait for SciPy at every start.
STREAMING = (
    *("auto", "fir", "iir", "lms", "mains", "moving_average", "moving_median", "neural"),
    *("nlms", "notch", "plim", "rls", "two_frequency"),
)
