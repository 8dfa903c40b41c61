"""Start, finish and elapsed times as a committee writes them."""

import re
from datetime import date

from station.errors import StationError

DAY_S = 86_400
_MOMENT = re.compile(
    r"(?:(\d{4})[-/](\d\d?)[-/](\d\d?)[T ]+)?"
    r"([01]?\d|2[0-3])[:.]([0-5]\d)(?:[:.]([0-5]\d))? *(?:\+(\d\d?))?"
)
_ELAPSED = re.compile(r"(?:(\d\d?)(?:d *|[:.]))?(\d{1,3})[:.]([0-5]\d)[:.]([0-5]\d)")


def elapsed_s(text: str) -> int:
    """All three parts are needed, since 45:10 could be hours or minutes."""
    if not (found := _ELAPSED.fullmatch(text)):
        raise StationError(f"Elapsed: {text[:30]!r} is not a time. Write 1:45:10, or 2d 01:45:10.")
    days, hours, minutes, seconds = (int(part or 0) for part in found.groups())
    return days * DAY_S + hours * 3600 + minutes * 60 + seconds


def between_s(start: str, finish: str) -> tuple[int, bool]:
    """The seconds sailed, and whether a finish with no day was taken for the next one."""
    start_day, start_s, _ = _moment(start, "Start")
    finish_day, finish_s, later_days = _moment(finish, "Finish")
    if finish_day is not None and start_day is None:
        raise StationError("Start: the finish has a date, so the start needs one. Add it.")
    days = later_days or 0
    if finish_day is not None and start_day is not None:
        days += (finish_day - start_day).days
    overnight = finish_day is None and later_days is None and finish_s < start_s
    return (days + overnight) * DAY_S + finish_s - start_s, overnight


def duration_text(seconds: int | None) -> str:
    if seconds is None:
        return ""
    minutes, rest = divmod(abs(seconds), 60)
    return f"{'−' * (seconds < 0)}{minutes // 60}:{minutes % 60:02}:{rest:02}"


def _moment(text: str, column: str) -> tuple[date | None, int, int | None]:
    found = _MOMENT.fullmatch(text)
    try:
        if not found or (found[7] and (found[1] or column == "Start")):
            raise ValueError
        day = date(int(found[1]), int(found[2]), int(found[3])) if found[1] else None
    except ValueError:
        cause = f"{text[:30]!r} is not a time" if text else "is missing"
        raise StationError(f"{column}: {cause}. Write 14:05:00, or 2026-07-01 14:05:00.") from None
    seconds = int(found[4]) * 3600 + int(found[5]) * 60 + int(found[6] or 0)
    return day, seconds, int(found[7]) if found[7] else None
