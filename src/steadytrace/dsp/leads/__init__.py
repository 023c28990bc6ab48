"""Joins simultaneous leads of one heart, after each was cleaned alone."""
