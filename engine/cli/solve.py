"""`greenhaul solve`."""

from pathlib import Path
from typing import Annotated

from typer import Option

import engine
from engine.cli import options
from engine.cli.inputs import Inputs, with_inputs
from engine.cli.progress import progress_display, stop_on_interrupt
from engine.cli.reopening import reopened, saved_after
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
    as_json: options.Json = False,
    out: options.Out = None,
) -> None:
    """Plan a day: routes, departure times and speeds. Ctrl-C stops the search and keeps the best plan."""
    outputs = Outputs.checked(out, inputs)
    day = inputs.read()
    outputs.check_for(day)
    saved = reopened(inputs.stops, start)
    routes = engine.read_routes(start, day=day) if start else saved.plan if saved else None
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
    outputs.deliver(saved_after(saved, day, plan, inputs.stops.stem), plan, as_json=as_json)
