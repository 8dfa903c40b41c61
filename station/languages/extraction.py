"""Finds the text to translate. `python -m station.languages.extraction` brings the catalogs up to date."""

import ast
import re
from collections.abc import Iterator
from itertools import count
from pathlib import Path

import jinja2
from babel.messages.catalog import Catalog
from babel.messages.pofile import write_po

from station.languages import FOLDER, LANGUAGES, translations
from station.languages.catalog import PART_NAMES
from station.yachts.cells import questions_of
from station.yachts.fleet import handicap_rules

_ROOT = FOLDER.parents[1]
_PACKAGES = ("rules", "scale", "calibration", "vision", "station", "web")
_NO_MESSAGES = re.compile(
    "render/|traced/|samples/|benchmark|languages/|families/|schema|simulator|sheet.py$"
)
# These are shown, but look like keys or formulas.
_WORDS = """
pass fail FAIL unfinished typed simulated scale none yes no luff leech length head foot tack peak clew
boom other spreader rigging fitting soft double-luff rigid sails spars rig parts rigs area girths
mizzen foresail mainmast registration owner time distance metres millimetres centimetres inches
grams kilograms along across tape survey mat lens cell cleared winches assigned launch origin year
choice fishermen profile category engine stern propeller basis built table
"""
_FORMULAS = ("0.3 × {0}", "0.7 × {0}", ": ", "; ")
# And these look like prose, but are names in the code.
_NAMES = {"Drawing", "Question", "Smax", "Strong", "Text"}
_CODE = re.compile(
    r"\b(SELECT|PRAGMA|UPDATE|REPLACE|JOIN|ORDER|IN)\b|[=<] \?|^/|\\|'self'|\.(pdf|json|zip|png|jpg)$"
)
_HEADER = 'msgid ""\nmsgstr "Language: {}\\nContent-Type: text/plain; charset=utf-8\\n"\n\n'
_UNSHOWN_ARGUMENTS = ("TypeVar", "setFont", "_style", "setdefault")


def messages() -> dict[str, str]:
    """Each template, with the first file that has it."""
    found: dict[str, str] = {}
    for package in _PACKAGES:
        for path in sorted((_ROOT / package).rglob("*.*")):
            place = path.relative_to(_ROOT).as_posix()
            if path.suffix in (".py", ".html") and not _NO_MESSAGES.search(place):
                texts = _in_source(path) if path.suffix == ".py" else _in_page(path)
                found = dict.fromkeys(texts, place) | found
    choices = (
        option
        for rule in handicap_rules()
        for question in questions_of(rule)
        for each in (question, *question.columns)
        for option in each.options
        if re.search("[a-z]", option)
    )
    return dict.fromkeys([*PART_NAMES, *_WORDS.split(), *_FORMULAS, *choices], "") | found


def update() -> None:
    """Translations of older wordings are kept, since stored records may hold that text."""
    wanted = messages()
    for language in list(LANGUAGES)[1:]:
        known, catalog = translations(language), Catalog(language, fuzzy=False, header_comment="#")
        for english in sorted(known | wanted, key=lambda each: (wanted.get(each, "~"), each)):
            catalog.add(english, known.get(english, "")).flags.clear()
        with (FOLDER / f"{language}.po").open("wb") as file:
            file.write(_HEADER.format(language).encode())
            write_po(file, catalog, width=0, omit_header=True)


def _in_page(path: Path) -> Iterator[str]:
    for call in jinja2.Environment().parse(path.read_text("utf-8")).find_all(jinja2.nodes.Call):
        if getattr(call.node, "name", "") == "_":
            yield call.args[0].as_const()


def _in_source(path: Path) -> Iterator[str]:
    """Of the commands, only refusals are translated."""
    tree = ast.parse(path.read_text("utf-8"))
    refusals = [node for node in ast.walk(tree) if isinstance(node, ast.Raise)]
    for node in refusals if path.parent.name == "cli" else [tree]:
        yield from (text for text in _texts(node) if _is_prose(text) and text not in _NAMES)


def _texts(node: ast.AST) -> Iterator[str]:
    match node:
        case ast.Expr(ast.Constant()) | ast.Assign([ast.Name("__all__")]):
            return
        case ast.Call(ast.Name(name) | ast.Attribute(_, name)) if name in _UNSHOWN_ARGUMENTS:
            return
        case ast.Constant(str(text)):
            yield _numbered(text)
        case ast.JoinedStr(pieces):
            yield _numbered(
                "".join(str(p.value) if isinstance(p, ast.Constant) else "{}" for p in pieces)
            )
            for piece in pieces:
                yield from _texts(piece.value) if isinstance(piece, ast.FormattedValue) else ()
        case _:
            annotations = [getattr(node, key, None) for key in ("returns", "annotation")]
            for child in ast.iter_child_nodes(node):
                if not (isinstance(child, ast.Constant) and child in annotations):
                    yield from _texts(child)


def _numbered(text: str) -> str:
    """A fragment such as " by {}" gets a field for what it is joined to, so " and " gets two."""
    text = re.sub(r"^\.? +(?=[A-Z])", "", text)
    text = re.sub(r"^(?=[ ,])|(?<= )$", "{}", text)
    numbers = count()
    return re.sub(r"(\{\d*\})+", lambda _: f"{{{next(numbers)}}}", text)


def _is_prose(text: str) -> bool:
    worded = " " in text and re.search(
        r"\b([A-Z][a-z]{3,}|[A-Z][a-z]+:? [a-z{]|(?!(mm|cm|kg|mn|cn|px)\b)[a-z]{2,})\b", text
    )
    return bool(worded or re.fullmatch(r"[A-Z][a-z]{3,}[:.]?|Rig|Mat", text)) and not _CODE.search(
        text
    )


if __name__ == "__main__":
    update()
