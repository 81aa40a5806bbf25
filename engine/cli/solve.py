"""`greenhaul solve`."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Option

import engine
from engine import InputError
from engine.cli import options
from engine.cli.inputs import Inputs, with_inputs
from engine.cli.progress import explaining_a_wait, progress_display, stop_on_interrupt
from engine.cli.reopening import saved_after
from engine.cli.results import Outputs


@with_inputs
def solve(
    inputs: Inputs,
    seconds: Annotated[
        float | None, Option(metavar="S", help="Search this long. By default, as suits the day's size.")
    ] = None,
    iterations: Annotated[
        int | None, Option(metavar="N", help="Search this many rounds. The same seed repeats the plan.")
    ] = None,
    convergence: Annotated[
        float | None, Option(metavar="EPS", help="Stop once gains fall below this share, such as 1e-4.")
    ] = None,
    seed: options.Seed = 1,
    threads: options.Threads = None,
    method: options.Method = "gwo-mlp",
    start: Annotated[
        Path | None, Option(metavar="PLAN", help="Start from these routes, in any form that price reads.")
    ] = None,
    lock: Annotated[
        list[str] | None,
        Option(metavar="VEHICLE", help="Keep this vehicle's route of --start. Repeat for more."),
    ] = None,
    pin: Annotated[
        list[str] | None, Option(metavar="STOP=VEHICLE", help="Keep a stop on a vehicle. Repeat for more.")
    ] = None,
    fit_in: Annotated[
        bool, Option("--fit-in", help="Do not search: fit new and changed orders into the routes of --start.")
    ] = False,
    today: Annotated[
        Path | None,
        Option(metavar="ROUTES", help="Show the saving against the routes that are driven today."),
    ] = None,
    as_json: options.Json = False,
    out: options.Out = None,
) -> None:
    """Plan a day: routes, departure times and speeds. Ctrl-C stops the search and keeps the best plan."""
    from engine.cli import adjusting  # it brings in Numba, which --help should not wait for
    from engine.files.plans.reader import read_start

    outputs = Outputs.checked(out, inputs)
    day = inputs.read()
    outputs.check_for(day)
    saved = inputs.scenarios.first(inputs.stops, start)
    own = saved.plan if saved else None
    routes = (inputs.scenarios.routes_in(start) or read_start(start, day)) if start else own
    if start and saved and not inputs.scenarios.first(inputs.stops):  # so `saved` is the start
        day = adjusting.with_saved_locks(day, saved.day)
        routes = saved.plan if fit_in else routes
    day = adjusting.with_locks(day, routes, lock or (), pin or ())
    driven = adjusting.read_today(day, today) if today else ()
    sections = []
    if fit_in:
        if routes is None:
            raise InputError("--fit-in needs the routes to fit the orders into. Give them with --start PLAN.")
        with explaining_a_wait():
            plan, changes = adjusting.fit_in(day, routes)
        sections.append(changes)
    else:
        with stop_on_interrupt() as stop, progress_display(stop) as show:
            plan = engine.solve(
                day,
                seconds=seconds,
                iterations=iterations,
                seed=seed,
                threads=threads,
                method=method,
                convergence=convergence,
                start=routes,
                on_progress=show,
                stop=stop,
            )
    after = saved_after(saved, day, plan, inputs.stops.stem, inputs.origin)
    if driven:
        after = replace(after, today=driven)
        sections.append(adjusting.against_today(day, plan, driven))
    outputs.deliver(after, plan, as_json=as_json)
    for lines in sections:
        print("", *lines, sep="\n", file=sys.stderr if as_json else sys.stdout, flush=True)
