"""The sampling rate and the gaps that time columns and sample counters reveal."""
