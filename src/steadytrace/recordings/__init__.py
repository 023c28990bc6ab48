"""Whole recordings, from a file or an object to a result and its files. Start at `pipeline`."""
