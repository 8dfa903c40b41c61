"""Translates a finished message by finding the template that it was made from.

So a refusal or a verdict that was stored last year reads in any language today, and the packages
that write them need know of none. What fills a template is carried over untouched, unless the
translation marks it: {0!t} is itself a message or a list of them, and {0!n} a part's name.
Text that fits no template stays as it is.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

FIELD = re.compile(r"\{(\d+)(?:!([tn]))?\}")
PART_NAMES = (
    "mainsail",
    "jib",
    "third sail",
    "mast",
    "main boom",
    "jib boom",
    "other spar",
    "sail",
    "spar",
    "weight",
    "waterline length",
    "draught",
    "flotation",
)
_SENTENCE_END = re.compile(r"(?<=[.?]) (?=\S)")
_LONGEST_LINE, _MOST_SENTENCES = 2000, 5
_VAGUE_LETTERS = 5  # "{0} and {1}" fits a boat's name as well as it fits a message.

# How many letters were recognised, and the translation.
_Reading = tuple[float, str]


@dataclass(frozen=True)
class _Template:
    """`fixed` is the English text round the fields."""

    fixed: Sequence[str]
    letters: int
    translation: str

    def values_in(self, text: str) -> list[str] | None:
        first, *middle, last = self.fixed
        if not (text.startswith(first) and text[len(first) :].endswith(last)):
            return None
        values, rest = [], text[len(first) : len(text) - len(last)]
        for words in middle:
            value, found, rest = rest.partition(words)
            if not found:
                return None
            values.append(value)
        return [*values, rest]


class Catalog:
    def __init__(self, translations: Mapping[str, str]) -> None:
        self._translations = translations
        self._templates = [
            _Template(fixed, _letters("".join(fixed)), translation)
            for english, translation in translations.items()
            if len(fixed := FIELD.split(english)[::3]) > 1 and all(fixed[1:-1])
        ]
        self._read = lru_cache(maxsize=20_000)(self._best_reading)

    def say(self, text: str) -> str:
        if not self._translations:
            return text
        try:
            return "\n".join(self._read(line, False)[1] for line in text.split("\n"))
        except RecursionError:
            return text

    def fill(self, template: str, values: Sequence[str]) -> str:
        return self._filled(self._translations.get(template, template), values)[1]

    def part_name(self, title: str) -> str:
        name, _, rig = title.partition(" (rig ")
        if rig.endswith(")"):
            return self.fill("{0} (rig {1})", [name, rig[:-1]])
        return self._translations.get(title, title) if title in PART_NAMES else title

    def _filled(self, translation: str, values: Sequence[str]) -> _Reading:
        letters = 0.0

        def shown(field: re.Match[str]) -> str:
            nonlocal letters
            value = values[int(field[1])]
            if field[2] != "t":
                return self.part_name(value) if field[2] else value
            lines = [self._read(line, True) for line in value.split("\n")]
            letters += sum(count for count, _ in lines)
            return "\n".join(line for _, line in lines)

        text = FIELD.sub(shown, translation)
        return letters, text

    def _best_reading(self, text: str, ours: bool) -> _Reading:
        """With `ours`, the text is known to hold no words of a user's outside a field."""
        if text in self._translations and not FIELD.search(text):
            # A lone word counts for little, or a list of keys would outweigh the sentence round it.
            return (_letters(text) if " " in text else 0.1), self._translations[text]
        if len(text) > _LONGEST_LINE or not _letters(text):
            return 0, text
        return max(self._readings(text, ours), key=lambda each: each[0])

    def _readings(self, text: str, ours: bool) -> Iterator[_Reading]:
        """Of two that recognise as much, the earlier wins."""
        yield 0, text
        if ": " in text:
            yield self._joined(text.split(": ", 1), ": ", ours)
        fitted = whole_sentence = False
        for template in self._templates:
            if (values := template.values_in(text)) is None:
                continue
            vague = template.letters <= _VAGUE_LETTERS
            numbered = re.search(r"\d", values[0]) or any(map(str.isdigit, values))
            if vague and not (ours or numbered or values[0] in self._translations):
                continue
            fitted |= not vague
            whole_sentence |= not vague and template.fixed[-1].endswith(".")
            letters, filled = self._filled(template.translation, values)
            yield letters + (1 if vague else template.letters), filled
        for end in list(_SENTENCE_END.finditer(text))[:_MOST_SENTENCES]:
            yield self._joined([text[: end.start()], text[end.end() :]], " ", ours)
        if whole_sentence:
            return  # Its fields may hold keys or names, which are not to be read as a list of ours.
        if text.endswith("."):
            yield self._joined([text[:-1], ""], ".", ours)
        elif "; " in text:
            yield self._joined(text.split("; "), "; ", ours)
        elif ", " in text and not fitted:
            yield self._joined(text.split(", "), ", ", ours)

    def _joined(self, pieces: Sequence[str], joint: str, ours: bool) -> _Reading:
        readings = [self._read(piece, ours) for piece in pieces]
        joint = self._translations.get(joint, joint)  # French sets a space before a colon.
        return sum(letters for letters, _ in readings), joint.join(text for _, text in readings)


def _letters(text: str) -> int:
    return sum(map(str.isalpha, text))
