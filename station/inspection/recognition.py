"""Works out which sail or spar was photographed, from its size and what has been presented."""

from collections.abc import Callable, Iterator, Sequence

from rules.ten_rater.boat import Sail, Spar, TenRater
from rules.ten_rater.fit import Limits, Verdict
from rules.ten_rater.likeness import has_grown, is_much_shorter, is_much_smaller, is_same
from rules.ten_rater.names import part_name
from station.errors import StationError
from station.inspection.items import Item, ItemKind
from station.inspection.luffs import may_be_short
from station.inspection.places import ANY_SAIL, Places, Wanted
from station.languages import _, joined
from station.measuring import Comparison, MeasuredPart, MeasuredSail, MeasuredSpar, Measurement

# A sail's figures, or a spar's length above the deck.
Size = Limits | float
_SAME_SPAR_MM, _ITS_LENGTH_MM = 10, 2
_SHORTEST_MAST_MM = 900  # It must carry a luff of 990 (C.8.1 d).


def size_of(taken: Measurement) -> Size:
    found = taken.found
    if isinstance(found, MeasuredSail):
        return found.as_limits
    return found.length_mm - (taken.options.deck_mm or 0)


def places_of(taken: Measurement, places: Places, key: str) -> list[Item]:
    """A slip in its deck level does not make the certified mast another rig's."""
    found, asked = taken.found, places.wanted(key).place
    whole_mm = found.length_mm if isinstance(found, MeasuredSpar) and taken.options.deck_mm else 0
    if asked and any(whole_mm >= _height(size) for size in _listed_size(asked)):
        return [asked]
    return places_for(size_of(taken), places, key)


def places_for(size: Size, places: Places, key: str = ANY_SAIL) -> list[Item]:
    """Where it belongs, given what was asked for. Several places mean that its size does not tell."""
    if isinstance(size, Limits):
        return _for_a_sail(size, places, places.wanted(key))
    place = _for_a_spar(size, places, places.wanted(key))
    return [place, *_likelier_spars(size, places, place)]


def without_asking(
    found: MeasuredPart, offered: Sequence[Item], compare: Callable[[Item], Comparison]
) -> Item | None:
    """The only one, or the next free place where the answer could change no verdict.

    A luff that would be too short for a mainsail is long enough for a jib.
    """
    taken = any(item.listed or item.last for item in offered)
    passes = (compare(item).verdict is Verdict.PASS for item in offered)
    if offered[1:] and (taken or may_be_short(found) or not all(passes)):
        return None
    return min(offered, key=lambda item: (len(item.rig), item.rig))


def certified_sail(sail: Limits, figures: TenRater) -> Sail:
    """For someone who cannot be asked: the one that it is, or the parent of that one."""
    offered = places_for(sail, Places(figures))
    if len(offered) == 1 and offered[0].listed and isinstance(offered[0].certified, Sail):
        return offered[0].certified
    names = joined(repr(item.certified.name) for item in offered if item.certified)
    if all(item.listed for item in offered):
        cause = _("This sail's size does not tell which certified sail it is.")
    else:
        cause = _("This sail is none of the certified ones. It may be another rig's.")
    raise StationError(_("{0} Name the sail to hold it against with --sail: {1}.", cause, names))


def other_places(size: Size, places: Places, now: Item) -> list[Item]:
    """Every place that a person may move it to."""
    known = [item for item in places.all if _takes_photos(item, now.kind)]
    free = [places.next_free(item.certified) for item in known if item.certified and not item.rig]
    offered = {
        item.key: item for item in (*known, *free) if item.listed or item.last or item in free
    }
    return [item for key, item in offered.items() if key != now.key and may_take(size, item)]


def may_take(size: Size, item: Item) -> bool:
    """A much smaller part cannot clear a larger one's failure."""
    sizes = list(_sizes_at(item))
    return not (item.in_trouble and sizes and _much_smaller(size, sizes[0]))


def is_same_part(size: Size, other: Size) -> bool:
    if isinstance(size, Limits) and isinstance(other, Limits):
        return is_same(size, other)
    return (
        not (isinstance(size, Limits) or isinstance(other, Limits))
        and abs(size - other) <= _SAME_SPAR_MM
    )


def _for_a_sail(sail: Limits, places: Places, wanted: Wanted) -> list[Item]:
    """A sail that is known goes to its own place, whatever was asked for."""
    items = [item for item in places.all if _takes_photos(item, ItemKind.SAIL)]
    allowed = [item for item in items if wanted.parent in (None, item.certified)]
    known = [item for item in _known_as(sail, items) if item.listed or item in allowed]
    if (asked := wanted.place) and (asked in known or (not known and may_take(sail, asked))):
        return [asked]
    if known:
        return _one_for_each_parent(known)
    if not (parents := [item for item in allowed if not item.rig]):
        raise StationError(
            _("The certificate has no soft sail to hold a photo against. Use a tape.")
        )
    if any(_alike(sail, size) for item in parents for size in _listed_size(item)):
        parents = [p for p in parents if not any(_much_smaller(s, sail) for s in _listed_size(p))]
    return [_under(parent, sail, places, wanted.name) for parent in parents]


def _known_as(sail: Limits, items: Sequence[Item]) -> list[Item]:
    same = [item for item in items if any(is_same_part(sail, size) for size in _sizes_at(item))]
    return same or [
        i for i in items if isinstance(i.listed, Sail) and has_grown(sail, i.listed.figures)
    ]


def _for_a_spar(length_mm: float, places: Places, wanted: Wanted) -> Item:
    asked, spar = wanted.place, wanted.parent
    assert isinstance(spar, Spar)
    if spar.kind == "mast" and length_mm < _SHORTEST_MAST_MM:
        raise StationError(_("This is too short for a mast. Photograph it as the spar that it is."))
    usable = asked if asked and may_take(length_mm, asked) else None
    if usable and not any(_much_smaller(length_mm, size) for size in _listed_size(usable)):
        return usable
    kin = [item for item in places.all if item.rig and _is_named_as(item, spar)]
    same = (item for item in kin if any(is_same_part(length_mm, s) for s in _sizes_at(item)))
    alike = (item for item in kin if _awaits(item, length_mm))
    if found := next(same, None) or next(alike, None):
        return found
    if any(each.name == spar.name for each in places.figures.spars):
        return places.next_free(spar)
    if usable is None:  # Only a rig on the certificate has such a spar.
        raise StationError(
            _("This is much shorter than the {0}. Present that one.", part_name(spar.name))
        )
    return usable


def _likelier_spars(length_mm: float, places: Places, place: Item) -> list[Item]:
    """Booms are much alike, so one that has another's certified length is asked about."""

    def has_its_length(item: Item) -> bool:
        return any(abs(length_mm - _height(each)) <= _ITS_LENGTH_MM for each in _listed_size(item))

    spars = (item for item in places.all if item.kind is ItemKind.SPAR and not item.rig)
    others = [item for item in spars if has_its_length(item) and item.certified != place.certified]
    return [] if has_its_length(place) else others


def _under(parent: Item, sail: Limits, places: Places, name: str) -> Item:
    """A place of about its size that has not passed yet, or else a new one."""
    assert parent.certified is not None
    kin = (item for item in places.all if item.certified == parent.certified)
    waiting = next((item for item in kin if _awaits(item, sail)), None)
    named = places.next_free(parent.certified, name)
    if name and may_take(sail, named):
        return named
    return waiting or places.next_free(parent.certified)


def _awaits(item: Item, size: Size) -> bool:
    """The certified rig's place also takes what is much too large for it."""
    if item.last and not item.in_trouble:
        return False
    other = next(_sizes_at(item), None)
    if other is None or _much_smaller(size, other):
        return False
    return not (item.rig and _much_smaller(other, size))


def _one_for_each_parent(items: Sequence[Item]) -> list[Item]:
    """Where twins stand in several places, one that is not settled comes first."""
    chosen: dict[str, Item] = {}
    for item in sorted(items, key=lambda each: not each.in_trouble):
        chosen.setdefault(item.certified.name if item.certified else "", item)
    return list(chosen.values())


def _takes_photos(item: Item, kind: ItemKind) -> bool:
    by_girths = isinstance(item.certified, Sail) and item.certified.kind != "soft"
    return item.kind is kind and item.certified is not None and not by_girths


def _is_named_as(item: Item, spar: Spar) -> bool:
    return isinstance(item.certified, Spar) and item.certified.name == spar.name


def _sizes_at(item: Item) -> Iterator[Size]:
    """Of the part that was last presented there, and of the one that the certificate has there."""
    if taken := item.photographed:
        yield size_of(taken)
    yield from _listed_size(item)


def _listed_size(item: Item) -> Iterator[Size]:
    if part := item.listed:
        yield part.figures if isinstance(part, Sail) else part.whole_length_mm


def _alike(size: Size, other: Size) -> bool:
    return not (_much_smaller(size, other) or _much_smaller(other, size))


def _much_smaller(size: Size, other: Size) -> bool:
    if isinstance(size, Limits) and isinstance(other, Limits):
        return is_much_smaller(size, other)
    return is_much_shorter(_height(size), _height(other))


def _height(size: Size) -> float:
    return size.top_mm if isinstance(size, Limits) else size
