"""Cleaning methods, one a file. `steadytrace.registry` states what such a file holds."""
