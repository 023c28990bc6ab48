"""Turns an exception into the line that a user reads."""


def explain(error: Exception) -> str:
    """The cause of an `error`. One that no check foresaw also gives its type."""
    if isinstance(error, MemoryError):
        return "out of memory; clean fewer channels at a time with --channel"
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return str(error) if isinstance(error, ValueError | OSError) else repr(error)
