"""What a release measured still verifies when a later version measures its photos otherwise."""

from dataclasses import replace

import pytest

from station.measuring import from_photos
from tests.released.using import HERE, tenrater
from vision import VisionError

PACKAGE = HERE / "package-0.2.0.zip"


def wider(sail, by_mm):
    widths = [each + by_mm for each in sail.unrounded.c]
    return replace(sail, unrounded=replace(sail.unrounded, c=widths))


def refused(_sail):
    raise VisionError("It moved.", "moved")


def verified_with(monkeypatch, change, status=0):
    def sail(*arguments, measure=from_photos.sail, **options):
        found = measure(*arguments, **options)
        return replace(found, figures=change(found.figures))

    monkeypatch.setattr(from_photos, "sail", sail)
    return tenrater("verify", PACKAGE, "--json", status=status)


@pytest.mark.parametrize(
    ("change", "doubt"),
    [
        (lambda sail: wider(sail, 0.3), None),
        (lambda sail: wider(sail, 9), "does not confirm it"),
        (lambda sail: replace(sail, by_hand=["c3"]), "c3 27"),
        (refused, "This version refuses it: It moved."),
    ],
    ids=["a hair wider", "much wider", "a figure left to a ruler", "refused"],
)
def test_another_result_is_at_most_unconfirmed(monkeypatch, change, doubt):
    found = verified_with(monkeypatch, change)
    assert (found["verified"], found["problems"]) == (True, [])
    of_sails = [each for each in found["unconfirmed"] if "(mainsail)" in each]
    assert any(doubt in each for each in of_sails) if doubt else of_sails == []


def test_a_change_to_measuring_needs_a_new_version(monkeypatch):
    """Under a release's own version, its package would fail `test_a_released_package_verifies`."""
    monkeypatch.setattr("station.exchange.verification.software", lambda: "0.2.0")
    found = verified_with(monkeypatch, lambda sail: wider(sail, 1), status=1)
    assert any("c0 is stored as" in each for each in found["problems"])
