"""The manual against the product. `console` blocks are run; `sh` blocks need hardware or more files."""

import re
import shlex
from pathlib import Path

import click
import pytest

from rules.ten_rater.limits import LIMITS, QUESTIONS
from scale import PROTOCOL_NAMES
from station import cli
from tests.scenes import photo_of

ROOT = Path(__file__).parents[1]
PAGES = {
    path.name: path.read_text("utf-8") for path in (ROOT / "README.md", *ROOT.glob("docs/*.md"))
}


def commands(group, words="tenrater"):
    for name, command in group.commands.items():
        yield from (
            commands(command, f"{words} {name}")
            if isinstance(command, click.Group)
            else [f"{words} {name}"]
        )


def test_every_command_protocol_and_limit_is_documented():
    assert [name for name in commands(cli.tenrater) if f"`{name}" not in PAGES["commands.md"]] == []
    assert [name for name in PROTOCOL_NAMES if f"`{name}`" not in PAGES["scales.md"]] == []
    assert [key for key in (*LIMITS, *QUESTIONS) if f"{key}`" not in PAGES["ten-rater.md"]] == []


@pytest.mark.parametrize(
    "name", sorted(name for name, text in PAGES.items() if "\n$ tenrater" in text)
)
def test_commands_shown_run(name, tenrater):
    example = PAGES[name] if "```toml" in PAGES[name] else PAGES["ten-rater.md"]
    Path("boat.toml").write_text(re.search(r"```toml\n(.*?)```", example, re.S)[1], "utf-8")
    for file, content in re.findall(r"```csv (\S+)\n(.*?)```", PAGES[name], re.S):
        Path(file).write_text(content, "utf-8")
    for file, photo in (("mainsail", "mainsail"), ("mast", "mast"), ("rule", "check piece")):
        if f"{file}.jpg" in PAGES[name]:
            Path(f"{file}.jpg").write_bytes(photo_of(photo))
    tenrater("mat")
    Path("mat.json").rename("club-mat.json")
    for line in re.findall(r"^\$ tenrater (.*)", PAGES[name], re.M):
        tenrater(*shlex.split(line))


def test_links_lead_somewhere():
    for name, text in PAGES.items():
        folder = ROOT if name == "README.md" else ROOT / "docs"
        for target in re.findall(r"\]\(([^)#]+)", text):
            assert (folder / target).exists(), (name, target)
