"""The kinds of plot from which figures.py makes the benchmark's figures."""
