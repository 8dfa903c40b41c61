"""The names that the station offers for sails and spars. Any other name is the user's own."""

from rules.core.message import Message, _, joined

_OFFERED: dict[str, str] = {
    name: name
    for name in (
        _("mainsail"),
        _("jib"),
        _("third sail"),
        _("mast"),
        _("main boom"),
        _("jib boom"),
        _("other spar"),
    )
}


def part_name(name: str) -> str:
    return _OFFERED.get(name, name)


def quoted_name(name: str) -> str:
    """As `repr`, which would lose the message."""
    offered = part_name(name)
    return joined(("'", offered, "'"), "") if isinstance(offered, Message) else repr(name)
