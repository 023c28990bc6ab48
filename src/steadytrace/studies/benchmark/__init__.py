"""The benchmark: every method on the same cases, tuned on one half and reported on the other."""
