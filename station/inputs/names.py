"""Boats' numbers and names, however they were typed."""

import re
import unicodedata

from station.languages import _


def folded(text: str) -> str:
    """So that `gbr1038` finds GBR 1038."""
    return "".join(text.casefold().split())


def number_key(registration: str) -> str:
    """The same for `GBR 38`, `gbr-038` and `38 GBR`."""
    plain = unicodedata.normalize("NFKC", registration).casefold()
    return "".join(re.findall(r"[^\W\d_]", plain)) + "".join(re.findall(r"\d", plain)).lstrip("0")


def digits_glob(number: str) -> str:
    """An SQL GLOB for any text that has this number's digits, in their order."""
    return f"*{'*'.join(filter(str.isdecimal, number))}*"


def file_name(title: str) -> str:
    """In any script, without what a file system or a header would take for something else."""
    kept = (each if each.isprintable() and each not in '<>:"/\\|?*' else " " for each in title)
    stem, dot, suffix = "_".join("".join(kept).split()).strip("._").rpartition(".")
    return stem.encode()[:200].decode(errors="ignore") + dot + suffix


def boat_title(registration: str, name: str) -> str:
    return " ".join(filter(None, (registration, name))) or _("Unnamed boat")
