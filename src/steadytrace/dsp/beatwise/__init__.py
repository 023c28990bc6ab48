"""The parts of the `beatwise` method; docs/beatwise.md has the equations."""
