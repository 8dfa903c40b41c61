"""`python -m station.languages.extraction` brings the catalogs up to date, by Babel's extractor."""

import io
from contextlib import redirect_stderr

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import write_po

from station.languages.showing import FOLDER, LANGUAGES, catalog

_ROOT = FOLDER.parents[1]
_PACKAGES = ("rules", "scale", "calibration", "vision", "station", "web")
_EXTRACTORS = [("**.py", "python"), ("**.html", "jinja2.ext:babel_extract")]
_OPTIONS = {"**.html": {"silent": "false"}}
_HEADER = 'msgid ""\nmsgstr "Language: {}\\nContent-Type: text/plain; charset=utf-8\\n"\n\n'


def extracted() -> Catalog:
    found = Catalog()
    # Babel warns of each f-string among a message's values, which it is right to pass over.
    with redirect_stderr(io.StringIO()):
        for package in _PACKAGES:
            for _file, _line, template, *_rest in extract_from_dir(
                _ROOT / package, _EXTRACTORS, _OPTIONS
            ):
                found.add(template)
    return found


def update() -> None:
    """An entry that is no longer used becomes obsolete. It stays, since records may hold it."""
    wanted = extracted()
    for language in list(LANGUAGES)[1:]:
        old, new = catalog(language), Catalog(language)
        known = {each.id: each for each in (*old.obsolete.values(), *old) if each.id}
        for each in list(wanted)[1:]:
            before = known.pop(each.id, None)
            new.add(each.id, before.string if before else "").flags.clear()
        new.obsolete.update((str(template), each) for template, each in known.items())
        with (FOLDER / f"{language}.po").open("wb") as file:
            file.write(_HEADER.format(language).encode())
            write_po(file, new, width=0, omit_header=True, no_location=True)


if __name__ == "__main__":
    update()
