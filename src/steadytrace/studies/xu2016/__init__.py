"""Xu et al. 2016: motion artefact cancelled with the envelope of the mains."""
