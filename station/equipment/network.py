"""This computer's addresses on the local network, read from its adapters. Nothing is sent."""

from ipaddress import IPv4Address

import ifaddr

from station.errors import StationError
from station.languages import _


def local_addresses() -> list[str]:
    """Private IPv4 only: plain HTTP has no place on a public address. Wi-Fi's usual range is first."""
    found = {
        IPv4Address(ip.ip)
        for adapter in ifaddr.get_adapters()
        for ip in adapter.ips
        if isinstance(ip.ip, str)
    }
    usable = [ip for ip in found if ip.is_private and not (ip.is_loopback or ip.is_link_local)]
    if not usable:
        raise StationError(
            _("This computer is on no local network. Join a Wi-Fi network or start a hotspot.")
        )
    return [str(ip) for ip in sorted(usable, reverse=True)]


def join_links(origins: list[str], code: str) -> list[str]:
    return [f"{origin}/join?code={code}" for origin in origins]
