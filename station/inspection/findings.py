"""What an attempt found, in words."""

from collections.abc import Sequence

from rules.core.rounding import shown
from rules.ten_rater.areas import FOOT_PITCH_MM, WIDTH_PITCH_MM
from rules.ten_rater.fit import ROUNDING_MM, Verdict
from rules.ten_rater.names import part_name
from rules.ten_rater.screen import Decision
from station.inspection.items import Item
from station.inspection.limits import AREA, is_short
from station.languages import _, joined
from station.measuring import (
    WITHIN,
    ComparedLine,
    Comparison,
    Measurement,
    open_lines,
    symbol_title,
)

_MOST_NAMED = 4
_PLACES = {
    "c0": _("width on the datum line"),
    "h0": _("depth of the foot at the tack"),
    "m0": _("section at the deck or the inner end"),
    "mn": _("section at the tip"),
    "E": _("height of the head above the top line"),
    "LP": _("clew to luff, at right angles"),
    "length": _("from the deck or the inner end"),
    AREA: _("of the rig's spars in mm²: each one's length times its mean section"),
}


def line_title(symbol: str) -> str:
    return _("area") if symbol == AREA else symbol_title(symbol)


def line_place(symbol: str) -> str:
    """Where to lay the ruler."""
    if symbol in _PLACES:
        return _PLACES[symbol]
    letter, number = symbol[0], int(symbol[1:])
    if letter == "h":
        return _("depth of the foot, {0} mm aft of the tack", number * FOOT_PITCH_MM)
    if letter == "c":
        return _("width, {0} mm above the datum line", number * WIDTH_PITCH_MM)
    return _("section, {0} mm from the deck or the inner end", number * WIDTH_PITCH_MM)


def is_guessed(line: ComparedLine, by_hand: Sequence[str]) -> bool:
    """Its number is no reading, and is never quoted."""
    return bool(by_hand) if line.symbol == AREA else line.symbol.replace("LP", "c0") in by_hand


def finding(item: Item, result: Comparison, taken: Measurement) -> str:
    found = _by_ruler(item, result) if result.by_ruler else _by_camera(item, result, taken.by_hand)
    if deck_mm := taken.options.deck_mm:
        deck = _("Deck level was given as {0} mm from the heel.", f"{deck_mm:g}")
        return joined([found, deck], " ")
    return found


def _by_camera(item: Item, result: Comparison, by_hand: Sequence[str]) -> str:
    screen = result.decision is Decision.SCREEN
    doubtful = open_lines(result.lines) if screen else _with(result.lines, result.verdict)
    if result.verdict is Verdict.PASS:
        words = _("Within the certificate")
    elif result.verdict is Verdict.FAIL:
        over = [line for line in doubtful if line.verdict is Verdict.FAIL]
        words = _("Over by the camera: {0}", _listed(over, by_hand))
    elif all(line.was_over for line in doubtful):
        words = _("It was found over last time, so a ruler must clear it")
    elif all(map(is_short, doubtful)):
        words = _("It reads well short, so check the deck level: {0}", _listed(doubtful, by_hand))
    elif by_hand:
        words = _("Left to a ruler: {0}", _listed(doubtful, by_hand))
    else:
        words = _("The photos cannot settle it: {0}", _listed(doubtful, by_hand))
    if result.shift_mm:
        words = _("{0}, with the sail moved {1} mm", words, shown(result.shift_mm, signed=True))
    return _sentences(item, joined([words, "."], ""), result)


def _by_ruler(item: Item, result: Comparison) -> str:
    read = result.by_ruler
    taken = joined(
        _("{0} within {1}", line_title(line.symbol), line.limit_mm)
        if line.ruler == WITHIN
        else _("{0} {1} of {2}", line_title(line.symbol), line.ruler, line.limit_mm)
        for line in read
    )
    if over := _with(result.lines if result.decision is Decision.STRICT else read, Verdict.FAIL):
        titles = joined(line_title(line.symbol) for line in over)
        return _sentences(item, _("By ruler: {0}. Over at {1}.", taken, titles), result)
    return _sentences(item, _("By ruler: {0}.", taken), result)


def held_against_words(item: Item) -> str:
    assert item.certified is not None
    return _("Held against the certified {0}.", part_name(item.certified.name))


def _sentences(item: Item, found: str, result: Comparison) -> str:
    against = held_against_words(item)
    if result.lines[0].symbol == AREA:
        against = _("Held against the certified rig's area.")
    missed = result.could_miss_mm
    if missed is None or result.lines[0].symbol == AREA:
        return joined([found, against], " ")
    if missed <= round(ROUNDING_MM, 1):
        return joined([found, against, _("No line could be over.")], " ")
    return joined([found, against, _("It could have missed {0} mm at most.", shown(missed))], " ")


def _with(lines: Sequence[ComparedLine], verdict: Verdict) -> list[ComparedLine]:
    return [line for line in lines if line.verdict is verdict]


def _listed(lines: Sequence[ComparedLine], by_hand: Sequence[str]) -> str:
    def named(line: ComparedLine) -> str:
        places, unit = (0, "mm²") if line.symbol == AREA else (1, "mm")
        excess = f"{shown(line.excess_mm, places, signed=True)} {unit}"
        title = line_title(line.symbol)
        return title if is_guessed(line, by_hand) else joined([title, excess], " ")

    first, more = joined(map(named, lines[:_MOST_NAMED])), len(lines) - _MOST_NAMED
    return _("{0} and {1} more", first, more) if more > 0 else first
