"""Scores of a cleaned signal against its truth."""
