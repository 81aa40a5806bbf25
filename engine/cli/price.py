"""`greenhaul price`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

from typer import Option

import engine
from engine import InputError
from engine.cli import options, terminal
from engine.cli.inputs import Inputs, blaming, with_inputs
from engine.cli.progress import explaining_a_wait
from engine.cli.reopening import routes_for, saved_after
from engine.cli.results import Outputs

_PLAN_HELP = (
    "A plan's JSON, CSV or workbook, a saved scenario, or a table of vehicle and stop. "
    "Not needed where STOPS is a saved scenario."
)


@with_inputs
def price(
    inputs: Inputs,
    plan: Annotated[Path | None, Option(metavar="FILE", help=_PLAN_HELP)] = None,
    retune: Annotated[
        bool, Option("--retune", help="Choose departure times and speeds afresh, keeping the routes.")
    ] = False,
    as_json: options.Json = False,
    out: options.Out = None,
) -> None:
    """Check and price given routes. Broken rules are listed, never repaired."""
    outputs = Outputs.checked(out, inputs)
    day = inputs.read()
    outputs.check_for(day)
    saved = inputs.scenarios.first(inputs.stops, plan)
    routes: engine.Plan | Sequence[engine.Itinerary]
    if plan is not None:
        routes = inputs.scenarios.routes_in(plan) or engine.read_routes(plan, day=day)
    elif saved is not None and saved.plan is not None:
        routes = routes_for(day, saved.plan, saved.day)
    else:
        raise InputError(f"{inputs.stops.name} holds no plan. Give the routes to price with --plan FILE.")
    with blaming((plan or inputs.stops).name), explaining_a_wait():
        priced = engine.price(day, routes, speeds="best" if retune else "given")
    # These load the compiler, which `--help` should not wait for.
    from engine.editing.today import untyped_vehicles
    from engine.reports.adjustments import types_assumed

    if vehicles := untyped_vehicles(day, routes, priced):
        terminal.tell(f"Note: {types_assumed(day, priced, vehicles)}")
    after = saved_after(saved, day, priced, inputs.stops.stem, inputs.origin, same_routes=plan is None)
    outputs.deliver(after, priced, as_json=as_json)
