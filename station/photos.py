"""The photos of one measurement, as its record lists them."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

Upload = tuple[str, bytes]  # A file's name and its bytes.


@dataclass(frozen=True)
class Photo:
    """`file` is its name in the archive, and `name` the one that it came with."""

    file: str
    name: str


def photos_of(record: Mapping[str, Any]) -> list[Photo]:
    """From a measurement's row, of any format. Format 1 kept no name for its `second_photo`."""
    photos = [Photo(record["photo"], record["photo_name"])]
    if second := record["second_photo"]:
        photos.append(Photo(second, f"{second[:16]}…"))
    return photos + [Photo(**each) for each in record.get("more_photos", [])]


def photo_columns(photos: Sequence[Photo]) -> dict[str, Any]:
    first, *more = photos
    return {"photo": first.file, "photo_name": first.name, "more_photos": list(map(asdict, more))}
