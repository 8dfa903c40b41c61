class StationError(ValueError):
    """The station cannot do what was asked. The message gives the cause and the remedy."""


class NotFoundError(StationError):
    """No record has that number."""


def refusals() -> tuple[type[Exception], ...]:
    """The errors whose message is written for the user. Imported late: start-up time counts."""
    from calibration import CalibrationError
    from rules import RuleError
    from scale import ScaleError
    from vision import VisionError

    return StationError, CalibrationError, RuleError, ScaleError, VisionError
