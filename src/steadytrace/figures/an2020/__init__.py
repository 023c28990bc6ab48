"""The figures of An & Stylios 2020."""
