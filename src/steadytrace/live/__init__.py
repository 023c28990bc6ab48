"""Cleans a signal as it arrives: `Stream`, and its sources and sinks."""
