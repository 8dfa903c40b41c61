"""The outline editor under real fingers: Chromium makes pointer events of these touches itself."""

import json

import pytest
from playwright.sync_api import expect

from tests.boats import boat
from tests.scenes import photo_of
from tests.station.sets import photographed


class Editor:
    def __init__(self, page):
        self.page, self._session = page, page.context.new_cdp_session(page)

    def touch(self, kind, *fingers):
        """`fingers` are all that are down, except that `End` lists those that lift."""
        points = [{"id": n, "x": x, "y": y} for n, (x, y) in enumerate(fingers)]
        event = {"type": f"touch{kind}", "touchPoints": points}
        self._session.send("Input.dispatchTouchEvent", event)
        self.page.evaluate("new Promise(requestAnimationFrame)")  # Moves are handed over by frames.

    def drag(self, start, right_px):
        self.touch("Start", start)
        for share in (0.5, 1):
            self.touch("Move", (start[0] + share * right_px, start[1]))
        self.touch("End")

    def place_of(self, name):
        box = self.page.get_by_role("button", name=name, exact=True).bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    @property
    def marking(self):
        return json.loads(self.page.locator("[name=marking]").input_value())

    @property
    def px_per_mm(self):
        return self.page.locator("[data-viewer]").evaluate("svg => svg.getScreenCTM().a")


@pytest.fixture
def editor(page, browser, station):
    number = station.boats.add(boat(name="A"), "").id
    photographed(station, number, [("a", photo_of("mainsail"))], by="")
    size, faults = {"width": 390, "height": 844}, []
    with browser.new_context(is_mobile=True, has_touch=True, viewport=size) as context:
        (phone := context.new_page()).goto(f"{page.url}measurements/1/outline")
        phone.on("pageerror", faults.append)
        yield Editor(phone)
    assert faults == []


def test_a_pinch_that_starts_on_a_point_zooms_and_moves_no_point(editor):
    before, scale, (x, y) = editor.marking, editor.px_per_mm, editor.place_of("clew")
    editor.touch("Start", (x, y))
    editor.touch("Move", (x + 20, y))
    assert editor.marking != before  # So far it is a drag.
    editor.touch("Start", (x + 20, y), (x + 70, y))
    for spread in (25, 50, 100):
        editor.touch("Move", (x + 20, y), (x + 70 + spread, y))
    assert editor.px_per_mm == pytest.approx(3 * scale, rel=0.01)
    # The clew lay 20 px from the finger that stayed, and everything is three times as large.
    assert editor.place_of("clew") == pytest.approx((x - 40, y), abs=1)
    editor.touch("Move", (x + 80, y + 30), (x + 230, y + 30))
    assert editor.place_of("clew") == pytest.approx((x + 20, y + 30), abs=1)
    editor.touch("End")
    assert editor.marking == before
    expect(editor.page.get_by_role("button", name="Undo")).to_be_disabled()


def test_a_tap_a_pan_and_a_broken_off_drag_move_no_point(editor):
    before, (x, y) = editor.marking, editor.place_of("clew")
    editor.drag((x, y), 3)
    editor.touch("Start", (x, y))
    editor.touch("Move", (x + 30, y))
    editor.touch("Cancel")
    editor.drag((x, y + 120), 40)
    assert editor.place_of("clew") == pytest.approx((x + 40, y), abs=1)
    assert editor.marking == before


def test_each_drag_is_undone_in_turn_and_only_the_points_change(editor):
    states = [editor.marking]
    for _ in range(2):
        editor.drag(editor.place_of("clew"), 20)
        states.append(editor.marking)
    first, _, last = states
    (x, y), moved = (each["points_mm"][first["corners"][3]] for each in (first, last))
    assert moved == pytest.approx([x + 40 / editor.px_per_mm, y], abs=0.1)
    assert last | {"points_mm": first["points_mm"]} == first
    assert len(last["points_mm"]) == len(first["points_mm"])
    for state in (states[1], first):
        editor.page.get_by_role("button", name="Undo").tap()
        assert editor.marking == state
