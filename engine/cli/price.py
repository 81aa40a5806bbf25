"""`greenhaul price`."""

from pathlib import Path
from typing import Annotated

from typer import Option

import engine
from engine.cli import options
from engine.cli.inputs import Inputs, blaming
from engine.cli.progress import explaining_a_wait
from engine.cli.results import deliver


def price(
    stops: options.Stops,
    plan: Annotated[Path, Option(metavar="FILE", help="A plan's JSON, or a table of vehicle and stop.")],
    retune: Annotated[
        bool, Option("--retune", help="Choose departure times and speeds afresh, keeping the routes.")
    ] = False,
    fleet: options.Fleet = None,
    vehicle: options.Vehicle = None,
    depot: options.Depot = None,
    legs: options.Legs = None,
    settings: options.Settings = None,
    wind_speed: options.WindSpeed = None,
    wind_from: options.WindFrom = None,
    temperature: options.Temperature = None,
    surface: options.Surface = None,
    as_json: options.Json = False,
    out: options.Out = None,
) -> None:
    """Check and price given routes. Broken rules are listed, never repaired."""
    inputs = Inputs(stops, fleet, vehicle, depot, legs, settings, wind_speed, wind_from, temperature, surface)
    inputs.check_out(out)
    day = inputs.read()
    routes = engine.read_routes(plan)
    with blaming(plan.name), explaining_a_wait():
        priced = engine.price(day, routes, speeds="best" if retune else "given")
    deliver(day, priced, as_json=as_json, out=out)
