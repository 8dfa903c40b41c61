"""A register: a ZIP of boats' packages under `boats/`, and a signed `register.json` that lists them."""

import hashlib
from collections.abc import Iterable, Iterator

from station.equipment import Keys
from station.errors import StationError
from station.exchange import containers, package
from station.exchange.containers import Container, Export, not_a_package
from station.inputs import MAX_PHOTO_BYTES, boat_title
from station.languages import _

FORMAT, VERSION, LIST = "tenrater-register", 1, "register.json"


class Register(Container):
    def boats(self) -> Iterator[bytes]:
        for digest in self.records["boats"]:
            yield containers.member(self.archive, f"boats/{digest}.zip", MAX_PHOTO_BYTES)

    def altered(self) -> Iterator[str]:
        yield from super().altered()
        for digest, boat in zip(self.records["boats"], self.boats(), strict=True):
            if hashlib.sha256(boat).hexdigest() != digest:
                yield _("The file {0} does not match its hash.", f"{digest}.zip")


def packed(boats: Iterable[bytes], keys: Keys) -> Export:
    by_digest = {hashlib.sha256(boat).hexdigest(): boat for boat in boats}
    records = {"format": FORMAT, "version": VERSION, "boats": list(by_digest)}
    members, signer = containers.signed(LIST, records, keys)
    members |= {f"boats/{digest}.zip": boat for digest, boat in by_digest.items()}
    return Export(containers.zipped(members), hashlib.sha256(members[LIST]).hexdigest(), signer)


def is_register(data: bytes) -> bool:
    return LIST in containers.opened(data).namelist()


def unpacked(data: bytes) -> Register:
    archive = containers.opened(data)
    records, text = containers.records_in(archive, LIST, FORMAT, VERSION)
    if not isinstance(records.get("boats"), list):
        raise not_a_package(_("its records cannot be read"))
    return Register(records, text, archive)


def title_of(boat: bytes, place: int) -> str:
    """For a message about one that may be unreadable."""
    try:
        figures = package.unpacked(boat).records["revisions"][-1]["figures"]
    except StationError:
        return _("Boat {0}", place)
    return boat_title(str(figures.get("registration", "")), str(figures.get("name", "")))
