"""The `mains` method against its target, and on real hum."""
