"""Tables in and out: CSV as any spreadsheet saves it, and the sheets of an XLSX file."""

import csv
import io
import re
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from itertools import islice
from typing import Any

import openpyxl

from station.errors import StationError
from station.inputs.files import decoded
from station.languages import _, joined

MAX_WORKBOOK_BYTES = 20_000_000  # Packed or unpacked.
_MAX_COLUMNS, _MAX_ROWS, _MAX_CELLS, _FAULTS_SHOWN = 1000, 50_000, 2_000_000, 30
_MAX_SHEETS, _ZIP = 12, b"PK\x03\x04"
# Any other unknown column is refused, since it may be a misspelt figure.
_REMARKS = ("remarks", "notes", "comments", "remarques", "commentaires", "note", "commenti")


def read_sheets(data: bytes, name: str) -> Iterator[dict[int, list[str]]]:
    """As `read_rows`, for each sheet in turn."""
    yield read_rows(data, name)
    if data.startswith(_ZIP):
        count = len(openpyxl.load_workbook(io.BytesIO(data), read_only=True).worksheets)
        yield from (read_rows(data, name, sheet) for sheet in range(1, min(count, _MAX_SHEETS)))


def read_rows(data: bytes, name: str, sheet: int = 0) -> dict[int, list[str]]:
    """Each row that holds anything, by its number in the spreadsheet."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise StationError(_("{0} is an old or a locked Excel file. Save it as XLSX or CSV.", name))
    lines = _xlsx_rows(data, name, sheet) if data.startswith(_ZIP) else _csv_rows(data, name)
    rows = {n: [cell.strip() for cell in row] for n, row in enumerate(lines, 1)}
    return {n: row for n, row in rows.items() if any(row)}


def read_table(data: bytes, name: str, known: Mapping[str, str] = {}) -> dict[int, dict[str, str]]:
    """As `read_rows`, with each cell under its heading, or under what `known` calls that heading."""
    rows = read_rows(data, name)
    filled = {n: sum(map(bool, row)) for n, row in rows.items()}
    if start := next((n for n in rows if filled[n] > 1), None):  # Lone cells above are a title.
        rows = {n: row for n, row in rows.items() if n >= start}
    if len(rows) < 2:
        raise StationError(
            _("{0} needs a row of headings and a row for each boat. Add them.", name)
        )
    headings = [known.get(_key(each), each) for each in rows.pop(min(rows))]
    named = [_key(heading) for heading in headings if heading]
    if len(set(named)) < len(named):
        twice = next(heading for heading in named if named.count(heading) > 1)
        raise StationError(_("{0} has the column {1} twice. Remove one.", name, twice))
    for number, row in rows.items():
        if len(row) < len(headings) and any(headings[len(row) :]):
            raise StationError(
                _(
                    "{0}, row {1} has {2} cells under {3} headings, so figures may be in the "
                    "wrong columns. Give every cell, empty or not.",
                    name,
                    number,
                    len(row),
                    len(headings),
                )
            )
        if any(cell and not any(headings[n : n + 1]) for n, cell in enumerate(row)):
            raise StationError(
                _(
                    "{0}, row {1} has a cell under no heading. Name its column, and put a "
                    "decimal comma in quotes.",
                    name,
                    number,
                )
            )
    read = {n: h for n, h in enumerate(headings) if h and _key(h) not in _REMARKS}
    return {number: {read[n]: row[n] for n in read} for number, row in rows.items()}


def refuse(faults: Sequence[str]) -> None:
    """All of a table's faults at once, so that one round of corrections does."""
    if faults:
        more = [_("And {0} more.", len(faults) - _FAULTS_SHOWN)] if faults[_FAULTS_SHOWN:] else []
        raise StationError(joined([*faults[:_FAULTS_SHOWN], *more], "\n"))


def csv_bytes(rows: Iterable[Sequence[object]]) -> bytes:
    """With a byte-order mark for Excel. Text that a spreadsheet would run is marked as text."""

    def cell(value: object) -> object:
        runs = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{value}" if runs else value

    file = io.StringIO()
    csv.writer(file).writerows([cell(value) for value in row] for row in rows)
    return file.getvalue().encode("utf-8-sig")


def _key(heading: str) -> str:
    """So that `Sail No.` is `SailNo`."""
    return re.sub(r"[\s_]", "", heading).rstrip(".").lower()


def _csv_rows(data: bytes, name: str) -> list[list[str]]:
    text = re.sub(r"\Asep=.(\r\n|\r|\n)", "", decoded(data, name), flags=re.I)
    delimiter = max(",;\t", key=lambda each: _fit(text, each))
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=True)
    try:
        return _limited(reader, name)
    except csv.Error as error:
        raise StationError(
            _(
                "{0}, line {1} is not valid CSV: {2}. Check its quotes.",
                name,
                reader.line_num,
                error,
            )
        ) from None


def _fit(text: str, delimiter: str) -> tuple[int, int]:
    """How many of the first rows this delimiter cuts into one number of cells, and that number."""
    widths: Counter[int] = Counter()
    with suppress(csv.Error):
        for row in islice(
            csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=True), 50
        ):
            widths[len(row)] += 1
    return max(((rows, width) for width, rows in widths.items() if width > 1), default=(0, 0))


def _xlsx_rows(data: bytes, name: str, sheet: int) -> list[list[str]]:
    try:
        if (
            sum(e.file_size for e in zipfile.ZipFile(io.BytesIO(data)).infolist())
            > MAX_WORKBOOK_BYTES
        ):
            raise ValueError(_("it unpacks to over 20 MB"))
        shown, written = (_limited(_cells(data, sheet, results), name) for results in (True, False))
    except StationError:
        raise
    except Exception as error:  # A damaged workbook raises whatever its parsers do.
        raise StationError(
            _("{0} is not a readable workbook: {1}. Save it as XLSX or CSV.", name, error)
        ) from None
    for row, sources in zip(shown, written, strict=True):
        for cell, source in zip(row, sources, strict=True):
            if source.data_type == "f" and cell.value is None and cell.data_type != "str":
                raise StationError(
                    _(
                        "{0}, cell {1} is a formula with no result. Open the workbook in a "
                        "spreadsheet and save it.",
                        name,
                        source.coordinate,
                    )
                )
    width = max(map(len, shown), default=0)
    return _limited(([*map(_text, row), *[""] * (width - len(row))] for row in shown), name)


def _cells(data: bytes, index: int, results: bool) -> Iterable[Any]:
    sheet: Any = openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, data_only=results
    ).worksheets[index]
    sheet.reset_dimensions()  # Some programs state them wrongly.
    return sheet.iter_rows()


def _limited(lines: Iterable[Any], name: str) -> list[Any]:
    rows, cells = [], 0
    for row in lines:
        rows.append(row)
        cells += len(row)
        if len(rows) > _MAX_ROWS or len(row) > _MAX_COLUMNS or cells > _MAX_CELLS:
            raise StationError(
                _(
                    "{0} has over {1} rows, {2} columns or {3} cells. Split it, or delete what "
                    "is not needed.",
                    name,
                    _MAX_ROWS,
                    _MAX_COLUMNS,
                    _MAX_CELLS,
                )
            )
    return rows


def _text(cell: Any) -> str:
    """As the spreadsheet shows it: 2 % is stored as 0.02, and a time as a part of a day."""
    value = cell.value
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return f"{value * 100 if '%' in cell.number_format else value:.15g}"
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, datetime):
        return f"{value + timedelta(milliseconds=500):%Y-%m-%d %H:%M:%S}"
    return "" if value is None else str(value)
