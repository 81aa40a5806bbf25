"""`greenhaul price`."""

from pathlib import Path
from typing import Annotated

from typer import Option

import engine
from engine.cli import options
from engine.cli.inputs import Inputs, blaming, with_inputs
from engine.cli.progress import explaining_a_wait
from engine.cli.results import deliver


@with_inputs
def price(
    inputs: Inputs,
    plan: Annotated[Path, Option(metavar="FILE", help="A plan's JSON, or a table of vehicle and stop.")],
    retune: Annotated[
        bool, Option("--retune", help="Choose departure times and speeds afresh, keeping the routes.")
    ] = False,
    as_json: options.Json = False,
    out: options.Out = None,
) -> None:
    """Check and price given routes. Broken rules are listed, never repaired."""
    inputs.check_out(out)
    day = inputs.read()
    routes = engine.read_routes(plan)
    with blaming(plan.name), explaining_a_wait():
        priced = engine.price(day, routes, speeds="best" if retune else "given")
    deliver(day, priced, as_json=as_json, out=out)
