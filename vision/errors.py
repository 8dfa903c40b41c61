class VisionError(ValueError):
    """The photo gives no measurement. The message gives the cause and the remedy."""
