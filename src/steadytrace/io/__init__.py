"""Downloads, readers and writers."""
