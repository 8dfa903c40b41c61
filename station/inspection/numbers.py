"""Hull numbers, sail numbers and people's names, however a list writes them."""

import re
import unicodedata
from dataclasses import dataclass

from station.inspection.nations import national_letters

_LONGEST_NUMBER, _MOST_LETTERS = 6, 4
_NUMBER = re.compile(r"(?P<before>[^\d]*?)(?P<digits>\d[\d\W_]*?)(?P<after>[^\d]*)")
_SHORTEST_NAME = 3
_UMLAUT = re.compile(r"([aou])e(?=\w)")  # Mueller is Müller.


@dataclass(frozen=True)
class Number:
    """`digits` have no leading zeros. `letters` may be empty."""

    letters: str
    digits: str
    suffix: str = ""

    def is_on(self, other: "Number") -> bool:
        """It is that number, with or without the letters."""
        same = (self.digits, self.suffix) == (other.digits, other.suffix)
        return same and self.letters in ("", other.letters)

    def ends(self, other: "Number") -> bool:
        """It could be the last two or three digits of that number."""
        tail = other.digits.endswith(self.digits.zfill(2)) and self.digits != other.digits
        return tail and self.letters in ("", other.letters)


def number_in(text: str) -> Number | None:
    """`GBR-1038`, `gbr 1,038`, `1038 GBR` and `United Kingdom 1038` are one number. A date is none."""
    text = re.sub(r"(?<=\d)[.,]0$", "", unicodedata.normalize("NFKC", text).strip())
    if not (found := _NUMBER.fullmatch(text)):
        return None
    first, *groups = re.findall(r"\d+", found["digits"])
    if len(first + "".join(groups)) > _LONGEST_NUMBER or len(groups) > 1:
        return None
    before, after = ("".join(words_of(found[side])).upper() for side in ("before", "after"))
    if not before and len(after) > 1:
        before, after = after, ""
    before = "" if before in ("N", "NO", "NR") and re.search("[.°o]", found["before"]) else before
    letters, digits = national_letters(before) or before, str(int(first + "".join(groups)))
    return Number(letters, digits, after) if len(letters) <= _MOST_LETTERS else None


def is_same_number(one: str, other: str) -> bool:
    return (number_in(one) or words_of(one)) == (number_in(other) or words_of(other))


def is_same_person(one: str, other: str) -> bool:
    """Each word of the shorter name is in the longer, whole or as an initial, in any order."""
    spelt = ([_UMLAUT.sub(r"\1", word) for word in words_of(name)] for name in (one, other))
    short, long = sorted(spelt, key=len)
    whole = [word for word in short if word in long]
    initials = [word for word in short if word not in long]
    rest = [word for word in long if word not in whole]
    abridged = all(
        any(min(len(word), len(each)) == 1 and word[0] == each[0] for each in rest)
        for word in initials
    )
    return abridged and any(len(word) >= _SHORTEST_NAME or not word.isascii() for word in whole)


def words_of(text: str) -> list[str]:
    """In lower case, without accents or punctuation."""
    bare = (each for each in unicodedata.normalize("NFKD", text) if not unicodedata.combining(each))
    return re.findall(r"[^\W_]+", "".join(bare).casefold())
