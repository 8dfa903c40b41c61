"""`verify`."""

from pathlib import Path

import click

from station.cli.common import PATH, json_option, report
from station.files import read_bytes


@click.command()
@click.argument("file", type=PATH)
@json_option
def verify(file: Path, as_json: bool) -> None:
    """Check an exported boat: its hashes, and every width and rating worked again.

    The exit status is 1 where something was altered. What another version measured and this one
    does not repeat is listed as unconfirmed.
    """
    from station.exchange.package import MAX_UNPACKED_BYTES, unpacked
    from station.exchange.verification import examined

    package = unpacked(read_bytes(file, MAX_UNPACKED_BYTES))
    found, records = examined(package, remeasure=True), package.records
    count = sum(bool(measurement["figures"]) for measurement in records["measurements"])
    result = {"verified": not found.problems, "fingerprint": package.fingerprint, **vars(found)}
    result |= {"measurements": count, "rating": records["ratings"][-1]}
    rating = records["ratings"][-1] or "none yet"
    summary = (
        f"No alteration found, but {len(found.unconfirmed)} of {count} measurements are "
        f"unconfirmed. Rating {rating}."
        if found.unconfirmed
        else f"Verified: {count} measurements made again, rating {rating}."
    )
    lines = [*(found.problems or [summary]), *found.unconfirmed]
    report(as_json, result, lambda: [*lines, f"Fingerprint: {package.fingerprint}"])
    click.get_current_context().exit(1 if found.problems else 0)


COMMANDS = (verify,)
