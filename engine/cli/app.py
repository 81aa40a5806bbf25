"""The commands put together, and the bare command that opens the dashboard."""

import runpy
import sys
from collections.abc import Sequence
from importlib import metadata
from typing import Annotated

import typer

from engine import InputError
from engine.cli import terminal
from engine.cli.compare import compare
from engine.cli.learn import learn
from engine.cli.price import price
from engine.cli.solve import solve
from engine.cli.study import study

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    subcommand_metavar="[COMMAND]",
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command(short_help="Plan a day.")(solve)
app.command(short_help="Check and price given routes.")(price)
app.command(short_help="Compare scenarios with a day.")(compare)
app.command(short_help="Train a predictor on a history.")(learn)
app.command(short_help="Run one of the paper's experiments.")(study)


@app.callback(invoke_without_command=True)
def greenhaul(
    context: typer.Context,
    port: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, max=65_535, help="The dashboard's port. By default, a free one."),
    ] = None,
    host: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="The address to listen on. By default, this machine only."),
    ] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Do not open a browser.")] = False,
    version: Annotated[bool, typer.Option("--version", help="Show the version and exit.")] = False,
) -> None:
    """Plan the delivery routes, departure times and speeds that cost least in fuel and wages.

    With no command, open the dashboard.
    """
    if version:
        print(f"greenhaul {metadata.version('greenhaul')}")
        raise typer.Exit
    flags = [f"--{name}={value}" for name, value in (("port", port), ("host", host)) if value is not None]
    flags += ["--no-browser"] if no_browser else []
    if context.invoked_subcommand is None:
        # The engine may not import the dashboard, so it hands over as `python -m dashboard` would.
        sys.argv = ["greenhaul", *flags]
        runpy.run_module("dashboard", run_name="__main__")
    elif flags:
        raise InputError(
            "--port, --host and --no-browser are for the dashboard. Give them without a command."
        )


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command line and exit: with 0 on success, and with 2 and a message for bad input."""
    terminal.tolerate_any_encoding()
    try:
        app(arguments, prog_name="greenhaul")
    except InputError as error:
        for line in f"Error: {error}".split("\n"):
            terminal.tell(line)
        sys.exit(2)
