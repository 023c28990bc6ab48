"""The benchmark's figures, drawn from its tables."""
