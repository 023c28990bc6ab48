"""Readers of WFDB, EDF, MATLAB, NumPy, Excel and Biopac files."""
