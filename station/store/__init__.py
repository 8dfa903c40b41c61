"""The data folder: records in SQLite, photos by their hash, and backups of both."""

from typing import TYPE_CHECKING

from station.lazy import offered_by

if TYPE_CHECKING:
    from station.store.archive import Archive, is_named
    from station.store.backup import back_up, pack, readable_copy, restore
    from station.store.conflicts import Clash, ConflictError, differing
    from station.store.database import PAGE_SIZE, Clock, Database, local_time, no_record
    from station.store.decoding import from_json
    from station.store.encoding import ALWAYS, Json, as_json, merged_json
    from station.store.folder import PHOTOS, RECORDS, default_folder, is_writable
    from station.store.integrity import problems
    from station.store.rolling import RollingCopies
    from station.store.schema import OF_A_HULL
    from station.store.sendings import Sendings
    from station.store.soundness import was_in_use
else:
    __getattr__ = offered_by(__name__)
