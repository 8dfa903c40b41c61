UNSPECIFIED = "refused"


class StationError(ValueError):
    """The station cannot do what was asked. The message gives the cause and the remedy.

    `code` is a stable word for the cause. docs/commands.md lists them.
    """

    code = UNSPECIFIED

    def __init__(self, message: str = "", code: str | None = None) -> None:
        super().__init__(message)
        self.code = code or self.code


class NotFoundError(StationError):
    """No record has that number."""

    code = "not-found"


def code_of(refusal: Exception) -> str:
    """For any package's refusal. Those of `rules` and `scale` have none of their own."""
    return getattr(refusal, "code", UNSPECIFIED)
