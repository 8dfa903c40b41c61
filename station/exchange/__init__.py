"""Boats and certificates between stations: as files and as codes, checked, and taken in."""

from typing import TYPE_CHECKING

from station.lazy import offered_by

if TYPE_CHECKING:
    from station.exchange.checking import Checked, checked
    from station.exchange.choices import Choices
    from station.exchange.containers import MAX_UNPACKED_BYTES
    from station.exchange.package import unpacked
    from station.exchange.register import is_register
    from station.exchange.scanning import Scan, Scanning, Standing
    from station.exchange.transfer import Imported, Outcome, Transfer
    from station.exchange.verification import examined
else:
    __getattr__ = offered_by(__name__)
