"""The plan in docs/architecture.md. import-linter holds the layers; these hold the rest."""

import re
from graphlib import TopologicalSorter
from importlib import import_module
from pathlib import Path

import grimp
import pytest

ROOT = Path(__file__).parents[2]
ROOMS = sorted(path.parent.name for path in ROOT.glob("station/*/__init__.py"))
PLAN = (ROOT / "docs/architecture.md").read_text("utf-8")


@pytest.fixture(scope="module")
def imports():
    packages = ("rules", "scale", "calibration", "vision", "station", "web")
    graph = grimp.build_graph(*packages, cache_dir=None)
    return {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}


def test_no_modules_import_each_other_in_a_circle(imports):
    assert len(list(TopologicalSorter(imports).static_order())) == len(imports)


def test_a_room_is_entered_only_by_the_names_that_it_offers(imports):
    def room(module):
        return module.split(".")[:2]

    within = {module for module in imports if re.fullmatch(r"station\.\w+\..+", module)}
    assert "station.store.database" in within
    pairs = ((module, other) for module, others in imports.items() for other in others & within)
    assert [(module, other) for module, other in pairs if room(module) != room(other)] == []


@pytest.mark.parametrize("name", ROOMS)
def test_a_room_says_what_it_is_for_and_has_its_names_its_tests_and_its_place(name):
    room = import_module(f"station.{name}")
    assert room.__doc__
    assert [each for each in room.__all__ if isinstance(getattr(room, each), type(re))] == []
    assert list((ROOT / "tests/station" / name).glob("test_*.py"))
    assert f"`{name}/`" in PLAN


def test_at_most_five_files_are_loose():
    assert len(list(ROOT.glob("station/*.py"))) <= 5


def test_every_file_that_the_plan_names_is_there():
    named = re.findall(r"`([\w/]+\.py)`", PLAN)
    assert len(named) > 20
    places = (ROOT, ROOT / "station", ROOT / "vision")
    assert [name for name in named if not any((place / name).exists() for place in places)] == []
