from station.languages import _


def stamp(at: str, by: str) -> str:
    """When, to the minute, and by whom."""
    when = at[:16].replace("T", " ")
    return _("{0} by {1}", when, by) if by else when
