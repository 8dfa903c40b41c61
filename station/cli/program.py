"""Puts the commands together, and turns a refusal into exit status 2."""

import atexit
import gc
import os
from collections.abc import Iterator, Mapping
from functools import partial
from importlib import import_module
from typing import Any

import click

from station import inputs
from station.cli.common import told
from station.cli.console import spell_what_is_lacking
from station.cli.startup import keep_freed_memory
from station.errors import UNSPECIFIED, code_of
from station.languages import LANGUAGE, LANGUAGES
from station.version import VERSION

REFUSED = 2
# For each command, its module here and its name there.
_HOMES = {
    "backup": "upkeep.backup",
    "benchmark": "benchmark.benchmark",
    "calibrate": "calibrate.calibrate",
    "capture": "gauge.capture",
    "demo": "serve.demo",
    "doctor": "upkeep.doctor",
    "entries": "entries.enter_list",
    "export": "packages.export_package",
    "fleet": "fleet.rate_fleet",
    "gauge": "gauge.gauge",
    "import": "packages.import_package",
    "inspect": "inspect.inspect_sail",
    "mat": "calibrate.print_mat",
    "race": "fleet.score_race",
    "rate": "rate.rate_boat",
    "restore": "upkeep.restore",
    "sail": "measure.sail",
    "scale": "weigh.scale",
    "serve": "serve.serve",
    "spar": "measure.spar",
    "template": "fleet.write_template",
    "verify": "packages.verify",
    "weigh": "weigh.weigh",
}


class _Commands(Mapping[str, click.Command]):
    """Loads a command when it is asked for, so that none waits for another's libraries."""

    def __getitem__(self, name: str) -> click.Command:
        module, command = _HOMES[name].split(".")
        return getattr(import_module(f"station.cli.{module}"), command)

    def __iter__(self) -> Iterator[str]:
        return iter(_HOMES)

    def __len__(self) -> int:
        return len(_HOMES)


class _Program(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (ValueError, RuntimeError) as error:
            if isinstance(error, click.exceptions.Exit | click.Abort) or not isinstance(
                error, inputs.REFUSALS
            ):
                raise
            code = code_of(error)
            click.echo(told(error) + ("" if code == UNSPECIFIED else f" [{code}]"), err=True)
            ctx.exit(REFUSED)


@click.group(
    cls=_Program, commands=_Commands(), context_settings={"help_option_names": ["-h", "--help"]}
)
@click.version_option(VERSION, prog_name="tenrater")
@click.option(
    "--lang",
    type=click.Choice(list(LANGUAGES), False),
    default="en",
    envvar="TENRATER_LANG",
    show_envvar=True,
    help="The language of refusals, warnings and PDFs.",
)
def tenrater(lang: str) -> None:
    """A measurement station for IRSA Ten Rater radio yachts.

    Exit status: 0 done, 1 done and a rule is broken, 2 refused.
    """
    click.get_current_context().call_on_close(partial(LANGUAGE.reset, LANGUAGE.set(lang)))


def main() -> None:
    # Our matrices are small: BLAS threads cost more to start than they save.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("OPENCV_LOG_LEVEL", "SILENT")
    # Searching the imported modules for garbage, at the start and the end, is a tenth of a short run.
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)
    keep_freed_memory()
    spell_what_is_lacking()
    tenrater(prog_name="tenrater")
