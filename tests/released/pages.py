"""The routes, and the fields of the forms on the pages of the full fixture store."""

import io
import re
import time
from collections import deque
from contextlib import contextmanager
from html.parser import HTMLParser
from urllib.parse import parse_qsl, urljoin, urlsplit

from tests.released.using import pages_of, plugged_in
from tests.yachts import fleet_csv, yacht

# The first page, and those that no link leads to.
_STARTS = ("/", "/join?code=x", "/events/1?number=GBR+9", "/boats/3/spar/photo")


@contextmanager
def at_work(folder):
    """The store's pages, with the forms that show only while some work is in hand."""
    with plugged_in("tenrater-cell", 0) as scale, pages_of(folder) as client:

        def post(path, **fields):
            return client.post(path, data=fields | {"measurer": "Jo"}).status_code == 303

        assert post("/", name="Not yet registered")
        altered = io.BytesIO(fleet_csv(yacht("jch-2023", TE=2.1))), "fleet.csv"
        assert post("/yachts/under/jch-2023", file=altered)  # Since its race was scored.
        assert post("/scale", action="choose", port=scale.port, protocol="tenrater-cell")
        until = time.monotonic() + 30
        while not post("/scale", action="cell-point", mass_kg=0):
            assert time.monotonic() < until, "The load cell's counts did not arrive."
            time.sleep(0.2)
        yield client


class Page(HTMLParser):
    """Each field is given as its form's method and its name, and an `action` with its value."""

    def __init__(self, path, text):
        super().__init__()
        self.fields, self.links = set(), []
        self._path, self._form = path, None
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        given = dict(attrs)
        if tag == "a" and "href" in given:
            self.links.append(urljoin(self._path, given["href"]).partition("#")[0])
        elif tag == "form":
            target = urlsplit(urljoin(self._path, given.get("action", ""))).path
            elsewhere = "" if target == urlsplit(self._path).path else f" {target}"
            self._form = given.get("method", "get").upper() + elsewhere
        elif tag in ("input", "select", "textarea", "button") and (name := given.get("name")):
            value = f"={given.get('value', '')}" if name == "action" else ""
            self.fields.add(f"{self._form} {name}{value}")


def routes(client):
    """A placeholder's name is no part of an address, so it is left out."""
    found = {}
    for rule in client.application.url_map.iter_rules():
        for address in _spelled_out(re.sub(r":?\w+>", ">", rule.rule)):
            found.setdefault(address, set()).update(rule.methods - {"HEAD", "OPTIONS"})
    return {address: sorted(methods) for address, methods in found.items()}


def _spelled_out(rule):
    if not (choice := re.search(r"<any\((.*?)\)>", rule)):
        return [rule]
    chosen = (rule.replace(choice[0], word.strip(), 1) for word in choice[1].split(","))
    return [address for each in chosen for address in _spelled_out(each)]


def forms(client):
    """Follows every link. Of the pages of one route, it keeps those that bring a new field."""
    waiting, visited, known, found = deque(_STARTS), set(), {}, {}
    while waiting:
        path = waiting.popleft()
        if path in visited or not _is_page(path):
            continue
        visited.add(path)
        answer = client.get(path)
        assert answer.status_code == 200, path
        page = Page(path, answer.text)
        waiting += page.links
        seen = known.setdefault(re.sub(r"\d+", "", urlsplit(path).path), set())
        if page.fields - seen:
            found[path] = sorted(page.fields)
            seen |= page.fields
    return found


def _is_page(path):
    parts = urlsplit(path)
    return not (parts.netloc or "." in parts.path or "lang" in dict(parse_qsl(parts.query)))
