"""The `tenrater` command. Each command imports what it needs when it runs, so that all start fast."""

import atexit
import gc
import io
import os
import sys
from functools import partial
from typing import Any

import click

from station.cli import (
    benchmark,
    calibrate,
    fleet,
    inspect,
    measure,
    rate,
    serve,
    upkeep,
    verify,
    weigh,
)
from station.cli.startup import keep_freed_memory
from station.errors import refusals
from station.languages import LANGUAGE, LANGUAGES, say
from station.version import VERSION

REFUSED = 2


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (ValueError, RuntimeError) as error:
            if isinstance(error, click.exceptions.Exit | click.Abort) or not isinstance(
                error, refusals()
            ):
                raise
            click.echo(say(error), err=True)
            ctx.exit(REFUSED)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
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


for _module in (benchmark, calibrate, fleet, inspect, measure, rate, serve, upkeep, verify, weigh):
    for _command in _module.COMMANDS:
        tenrater.add_command(_command)


def main() -> None:
    # Our matrices are small: BLAS threads cost more to start than they save.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("OPENCV_LOG_LEVEL", "SILENT")
    # Searching the imported modules for garbage, at the start and the end, is a tenth of a short run.
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)
    keep_freed_memory()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # A legacy console lacks × and ².
    tenrater(prog_name="tenrater")
