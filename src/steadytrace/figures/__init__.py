"""Tables and traces in, figures out."""
