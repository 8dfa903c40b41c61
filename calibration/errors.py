from collections.abc import Iterable


class PhotoRefusalError(ValueError):
    """Photos cannot be used. The message gives the cause and the remedy.

    `code` is a stable word for the cause. `at_mm` are points on the mat where it shows, and
    `photos` the numbers of the photos that it concerns, if it is not all of them.
    """

    def __init__(
        self,
        message: str = "",
        code: str = "refused",
        at_mm: Iterable[Iterable[float]] = (),
        photos: Iterable[int] = (),
    ) -> None:
        super().__init__(message)
        self.code, self.photos = code, tuple(photos)
        self.at_mm = tuple((float(x), float(y)) for x, y in at_mm)


class CalibrationError(PhotoRefusalError):
    """Pixels cannot be turned into millimetres."""
