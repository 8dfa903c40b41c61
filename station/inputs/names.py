"""Boats' numbers and names, however they were typed."""

from station.languages import _


def folded(text: str) -> str:
    """So that `gbr1038` finds GBR 1038."""
    return "".join(text.casefold().split())


def boat_title(registration: str, name: str) -> str:
    return " ".join(filter(None, (registration, name))) or _("Unnamed boat")
