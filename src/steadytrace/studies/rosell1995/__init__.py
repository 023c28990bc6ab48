"""Rosell, Cohen & Webster 1995: two-frequency impedance against motion artefact."""
