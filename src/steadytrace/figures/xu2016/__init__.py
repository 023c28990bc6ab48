"""The figures of Xu et al. 2016, and of its controls."""
