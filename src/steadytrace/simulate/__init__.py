"""Generators of signals and noise, and models of front-end circuits."""
