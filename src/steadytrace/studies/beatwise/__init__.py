"""Tests `beatwise` against its targets, and for a normal heart that was never there."""
