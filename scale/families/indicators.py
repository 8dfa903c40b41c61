"""Bench scales and weighing indicators: the many "ST,GS" makes, CAS and Adam."""

import re

from scale.reading import NUMBER, Reading, State, bare_figure, out_of_range, weight

_ERROR, _OTHER = Reading(State.ERROR), Reading(State.NOT_A_WEIGHT)
_HEAD = r"(ST|US|OL)[,;] ?(GS|NT|TR|PT|G|N|T) ?"


def st_gs(text: str) -> Reading | None:
    """Not split on commas: one may be missing, and another may be the decimal sign."""
    return _indicator(text, rf"{_HEAD}[,;]?(?=[ +\-\d]|$)(.*)")


def cas_22(text: str) -> Reading | None:
    """An id byte and a binary lamp byte follow the header."""
    return _indicator(text, rf"{_HEAD},..,(.*)")


def _indicator(text: str, pattern: str) -> Reading | None:
    if re.fullmatch(r" *ERR[ ,-]*\d* *", text):
        return _ERROR
    found = re.fullmatch(pattern, text, re.DOTALL)
    if not found:
        return None
    state, kind, rest = found.groups()
    if state == "OL":
        return out_of_range(rest.strip()[:1])
    value = re.fullmatch(rf" *([+-]?) *({NUMBER})\.? *[,;]? *([A-Za-z%]{{1,3}}) *", rest)
    if not value or value[3].lower() == "k":
        return None
    if kind in ("TR", "PT", "T"):
        return _OTHER
    return weight(State.STABLE if state == "ST" else State.UNSTABLE, *value.groups())


def cas_10(text: str) -> Reading | None:
    return (
        bare_figure(text) if len(text) == 8 and re.fullmatch(rf" *[+-]? *{NUMBER}", text) else None
    )


def cas_retail(text: str) -> Reading | None:
    found = re.search(r"\x01\x02(([SU])([ +-]) *(\d+\.?\d*)([A-Za-z ]{2}))(.)\Z", text, re.DOTALL)
    if not found or len(found[1]) != 10:
        return None
    check = 0
    for character in found[1]:
        check ^= ord(character)
    if check != ord(found[6]):
        return _ERROR
    return weight(State.STABLE if found[2] == "S" else State.UNSTABLE, *found.groups()[2:5])


def adam(text: str) -> Reading | None:
    """No dialect has a stability flag. Totals and unit weights look like weights."""
    if re.fullmatch(r"!E[UKF]", text):
        return _ERROR
    if re.match(r"(No\.|Total|Tare|Unit Wt|T/W)", text, re.IGNORECASE):
        return _OTHER
    label = r"(?i:(?:GROSS|NET)(?: Wt\.?)?|[GN]/W|[GN]\.W\.?):?"
    found = re.fullmatch(rf"(?:{label}|(?=[ +-])) *([+-]?) *({NUMBER}) *([A-Za-z%]{{1,3}}) *", text)
    return weight(State.UNKNOWN, *found.groups()) if found else None
