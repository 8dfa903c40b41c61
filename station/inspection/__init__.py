"""Inspection at an event: its entries, each attempt at the table, and the committee's report."""

from typing import TYPE_CHECKING

from station.lazy import offered_by

if TYPE_CHECKING:
    from station.inspection.attempts import Attempts
    from station.inspection.entries import Entry
    from station.inspection.entry_lists import entry_numbers, pasted_numbers
    from station.inspection.events import Events
    from station.inspection.limits import limits_of
    from station.inspection.reports import Reports
else:
    __getattr__ = offered_by(__name__)
