"""Readers of WFDB, EDF, MATLAB and NumPy files."""
