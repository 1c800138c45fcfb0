"""The command line: parse, call, print.

Each command imports what it needs when it runs, so that `--help` and a typing error are quick.
"""

import io
import sys
from contextlib import redirect_stdout
from typing import Annotated

import typer

from spinward.cli import (
    burst_tests,
    devices,
    dynamics,
    fitting,
    importing,
    life,
    machines,
    results,
    stress,
    studies,
    vibration_tests,
)
from spinward.cli.printing import EscapingStream
from spinward.errors import InputError, SpinwardError, printable
from spinward.version import __version__

app = typer.Typer(no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)

for command in (
    studies.demo,
    studies.example,
    studies.check,
    machines.schema,
    machines.outputs,
    machines.analyze,
    dynamics.modes,
    dynamics.criticals,
    dynamics.zones,
    dynamics.response,
    devices.balancer,
    stress.stress,
    stress.stress_table,
    life.life,
    life.derate,
    fitting.fit_life,
    fitting.fit_damage,
    burst_tests.fit_shell,
    fitting.damage,
    vibration_tests.balance,
    vibration_tests.fit_mount,
    studies.run,
    results.report,
    results.compare,
    results.export,
):
    app.command()(command)
app.add_typer(importing.app, name="import")


def _print_version(asked: bool) -> None:
    if asked:
        print(f"spinward {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Design optimisation and reliability of high-speed centrifuges."""


def main(arguments: list[str] | None = None) -> None:
    """Run a command. Bad input exits with 2; a design or study without an answer, with 1."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # A Windows code page lacks some of our symbols.
    try:
        with redirect_stdout(EscapingStream(sys.stdout)):
            app(arguments, prog_name="spinward")
    except SpinwardError as error:
        print(printable(f"Error: {error}"), file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
