"""Dates as people write them. One that reads as two different days is refused."""

import re
import unicodedata
from datetime import date

from rules.core.message import _

# English, French and Italian, without accents. Any start that fits one month will do.
_MONTHS = (
    ("january", "janvier", "gennaio"),
    ("february", "fevrier", "febbraio"),
    ("march", "mars", "marzo"),
    ("april", "avril", "aprile"),
    ("may", "mai", "maggio"),
    ("june", "juin", "giugno"),
    ("july", "juillet", "luglio"),
    ("august", "aout", "agosto"),
    ("september", "septembre", "settembre"),
    ("october", "octobre", "ottobre"),
    ("november", "novembre"),
    ("december", "decembre", "dicembre"),
)
_TIME_OF_DAY = re.compile(r"[t ]\d\d?:.*")
_ORDINAL = re.compile(r"(?<=\d)(st|nd|rd|th|er|o)\b")


def day(value: object) -> date:
    text = str(value).strip()[:40]
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    parts = re.split(r"[-/., ]+", _ORDINAL.sub("", _TIME_OF_DAY.sub("", plain)).strip())
    days = sorted(set(filter(None, (_date(*each) for each in _readings(parts)))))
    if len(days) > 1:
        raise ValueError(
            _("{0} could be {1} or {2}. Write it in that form", repr(text), days[0], days[1])
        )
    if not days:
        raise ValueError(_("{0} is not a date. Write it as 2016-07-01", repr(text)))
    return days[0]


def _readings(parts: list[str]) -> list[tuple[str, str, str]]:
    """Year, month and day, in each order that is in use."""
    if len(parts) == 1 and len(digits := parts[0]) == 8:
        return [(digits[:4], digits[4:6], digits[6:])]
    if len(parts) != 3:
        return []
    first, second, third = parts
    return [(first, second, third), (third, second, first), (third, first, second)]


def _date(year: str, month: str, day_of_month: str) -> date | None:
    if month.isalpha():
        fitting = [
            n for n, names in enumerate(_MONTHS, 1) if any(m.startswith(month) for m in names)
        ]
        month = str(fitting[0]) if len(fitting) == 1 and len(month) >= 3 else ""
    if not re.fullmatch(r"[12]\d{3} \d\d? \d\d?", f"{year} {month} {day_of_month}"):
        return None
    try:
        return date(int(year), int(month), int(day_of_month))
    except ValueError:
        return None
