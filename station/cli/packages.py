"""`export`, `import` and `verify`."""

from collections.abc import Iterator
from pathlib import Path

import click

from station import certification, exchange
from station.cli.common import PATH, by_option, data_option, json_option, report, told
from station.cli.opening import open_station, station_to_read
from station.errors import StationError
from station.inputs import folded, read_bytes, write_file
from station.languages import _

_UNSIGNED = (
    "It is not signed, so nothing shows who made it, or that its typed figures are unchanged."
)


@click.command("export")
@click.argument("boat", metavar="[NUMBER-OR-NAME]", required=False)
@click.option(
    "--all", "every", is_flag=True, help="The register: every certified boat, without photos."
)
@click.option("-o", "output", type=PATH, required=True, metavar="OUT.zip")
@data_option
@json_option
def export_package(
    boat: str | None, every: bool, output: Path, data: Path | None, as_json: bool
) -> None:
    """Write a boat, its photos and its history as one signed file."""
    if every == (boat is not None):
        raise StationError(_("Give either one boat's registration or name, or --all."))
    with station_to_read(data) as station:
        if boat is None:
            package, count = station.transfer.export_register()
            what: dict[str, object] = {"boats": count}
        else:
            found = _one_of(station.boats.find(boat), boat)
            package, what = station.transfer.export_boat(found.id), {"boat": found.title}
    write_file(output, package.data)
    signer = f"Signed by {package.signed_by}." if package.signed_by else _UNSIGNED
    report(
        as_json,
        what | {"fingerprint": package.fingerprint, "signed_by": package.signed_by},
        lambda: [f"Wrote {output}. Fingerprint: {package.fingerprint}", signer],
    )


def _one_of(found: list["certification.Boat"], words: str) -> "certification.Boat":
    found = [each for each in found if folded(each.figures.registration) == folded(words)] or found
    if len(found) != 1:
        raise StationError(
            _("{0} boats match {1}. Give one boat's registration or name.", len(found), repr(words))
        )
    return found[0]


@click.command("import")
@click.argument("file", type=PATH)
@by_option
@data_option
@json_option
def import_package(file: Path, by: str, data: Path | None, as_json: bool) -> None:
    """Take in a boat or a register that another station exported.

    Of a boat that is known here, only what is new is added.
    """
    package, station = read_bytes(file, exchange.MAX_UNPACKED_BYTES), open_station(data)
    refused: list[str] = []
    if exchange.is_register(package):
        register = station.transfer.import_register(package, by)
        boats, refused, signer = register.boats, register.refused, register.signed_by
        result: dict[str, object] = {"boats": list(map(_account, boats)), "refused": refused}
    else:
        boats = [station.transfer.import_boat(package, by)]
        result, signer = _account(boats[0]), boats[0].signed_by
    lines = [f"{each.boat.title}, record {each.boat.id}. {told(each.words)}" for each in boats]
    origin = signer and told(_("Signed by {0}.", certification.signer_words(signer, station.keys)))
    result |= {"signed_by": signer, "trusted": bool(signer and station.keys.name_of(signer))}
    report(as_json, result, lambda: [*lines, *map(told, refused), origin or _UNSIGNED])
    click.get_current_context().exit(1 if refused else 0)


def _account(imported: "exchange.Imported") -> dict[str, object]:
    return {"boat": imported.boat.title, "record": imported.boat.id, "outcome": imported.outcome}


@click.command()
@click.argument("file", type=PATH)
@json_option
def verify(file: Path, as_json: bool) -> None:
    """Check an exported boat, a register or an issued PDF against its signature.

    A boat's widths and ratings are also worked again. The exit status is 1 where something was
    altered. What another version measured and this one does not repeat is listed as unconfirmed.
    """
    found = exchange.checked(read_bytes(file, exchange.MAX_UNPACKED_BYTES))
    report(
        as_json,
        {k: v for k, v in vars(found).items() if k != "valid_codes"},
        lambda: _findings(found),
    )
    click.get_current_context().exit(1 if found.problems else 0)


def _findings(found: "exchange.Checked") -> Iterator[str]:
    yield from map(told, found.problems)
    rating, count = found.rating or "none yet", found.measurements
    if found.verified and found.unconfirmed:
        yield (
            f"No alteration found, but {len(found.unconfirmed)} of {count} measurements are "
            f"unconfirmed. Rating {rating}."
        )
    elif found.verified and found.kind == "package":
        start = "Verified" if found.signed_by else "Consistent"
        yield f"{start}: {count} measurements made again, rating {rating}."
    elif found.verified:
        yield f"{'Verified' if found.signed_by else 'Consistent'}: no alteration found."
    yield from map(told, found.unconfirmed)
    if found.code:
        yield from _code_lines(certification.unsealed(found.code))
    if found.signed_by:
        yield f"Signed by {found.signed_by}. Check that this is the station that you expect."
    elif not found.problems:
        yield _UNSIGNED
    yield f"Fingerprint: {found.fingerprint}"


def _code_lines(seal: "certification.Seal") -> Iterator[str]:
    signed, boat = seal.statement, seal.statement.boat
    yield (
        f"Its code, by {seal.signed_by}, says: {boat.registration}, certificate {signed.serial}, "
        f"issued {signed.issued_on} to {boat.owner}; rating {signed.rating}, L {boat.waterline_mm} "
        f"mm, weight {boat.weight_kg} kg."
    )
    for _group, part in certification.all_parts(boat):
        figures = certification.texts_of(part).items()
        listed = (f"{key} {text}" for key, text in figures if key not in ("name", "kind"))
        yield f"  {part.name}: {'; '.join(listed)}"
