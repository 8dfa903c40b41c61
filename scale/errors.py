class ScaleError(RuntimeError):
    """No weight can be taken. The message gives the cause and the remedy."""
