"""Trains the network of `neural`. Only `make train` runs this; cleaning never imports it."""
