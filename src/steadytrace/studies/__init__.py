"""The papers and the benchmark: arrays in, tidy tables out."""
