class StationError(ValueError):
    """The station cannot do what was asked. The message gives the cause and the remedy."""


class NotFoundError(StationError):
    """No record has that number."""
