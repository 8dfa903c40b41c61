"""The `tenrater` command.

Its modules import a room whole where they can, so that its parts load only if the command uses them.
"""

from station.cli.program import main, tenrater

__all__ = ["main", "tenrater"]
