"""One boat as one file: written, read back, checked, and taken into another station."""

from typing import TYPE_CHECKING

from station.lazy import offered_by

if TYPE_CHECKING:
    from station.exchange.package import MAX_UNPACKED_BYTES, unpacked
    from station.exchange.transfer import Transfer
    from station.exchange.verification import examined
else:
    __getattr__ = offered_by(__name__)
