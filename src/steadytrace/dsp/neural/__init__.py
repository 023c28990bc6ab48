"""The learned stage: a small network that decides what to keep of a recording."""
