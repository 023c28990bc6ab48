"""Delimited text, as devices, people and spreadsheets save it."""
