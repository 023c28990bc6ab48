"""Jiang et al. 2018: four ways to drive a cable shield, and a software notch."""
