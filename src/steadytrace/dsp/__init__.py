"""Signal-processing building blocks that the methods share."""
