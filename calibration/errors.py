class CalibrationError(ValueError):
    """Pixels cannot be turned into millimetres. The message gives the cause and the remedy."""
