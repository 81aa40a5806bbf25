"""`greenhaul compare`."""

from pathlib import Path
from typing import Annotated

from typer import Option

import engine
from engine import InputError, Scenario
from engine.cli import options, terminal
from engine.cli.inputs import Inputs, protect, with_inputs
from engine.cli.progress import progress_display, stop_on_interrupt
from engine.cli.reopening import routes_for
from engine.cli.scenarios import KEYS, parse_likelihoods, parse_scenario
from engine.files.output import REPORT_FORMS, check_writable, write_atomically
from engine.problem.scenario import READY_MADE

_USUAL = tuple(READY_MADE)[:4]
_SCENARIO_HELP = (
    f'Such as "gale:wind-speed=15,temperature=2". Repeat for up to six. Keys: {", ".join(KEYS)}. '
    f"Or a ready-made one: {', '.join(READY_MADE)}. By default a saved scenario's pins, "
    "or the first four of those."
)


@with_inputs
def compare(
    inputs: Inputs,
    scenario: Annotated[list[str] | None, Option(metavar="NAME:KEY=VALUE,...", help=_SCENARIO_HELP)] = None,
    likelihood: Annotated[
        list[str] | None,
        Option(metavar="NAME=SHARE", help="Of a scenario or of base. Repeat it; the shares must sum to 1."),
    ] = None,
    plan: Annotated[
        Path | None, Option(metavar="FILE", help="The base's routes, if it is planned already.")
    ] = None,
    repeats: Annotated[int, Option(metavar="N", help="How often each scenario is re-planned.")] = 3,
    seconds: Annotated[
        float | None, Option(metavar="S", help="For all searches together. By default, as suits the day.")
    ] = None,
    iterations: Annotated[
        int | None, Option(metavar="N", help="Rounds for all searches together. A seed repeats the results.")
    ] = None,
    seed: options.Seed = 1,
    threads: options.Threads = None,
    method: options.Method = "gwo-mlp",
    as_json: Annotated[bool, Option("--json", help="Print JSON instead of the tables.")] = False,
    out: Annotated[
        list[Path] | None,
        Option(metavar="FILE", help="Also write a report for stakeholders (.html), .json or .txt."),
    ] = None,
) -> None:
    """Compare scenarios with a day: its routes kept, re-tuned and re-planned. Ctrl-C keeps what is done."""
    for path in out or ():
        _check_out(inputs, path, plan)
    day = inputs.read()
    notes = list[str]()
    saved = inputs.scenarios.first(inputs.stops)
    pins = saved.pins if saved and saved.pins and not scenario else ()
    scenarios = [parse_scenario(text, day, notes) for text in scenario or ()] or [
        Scenario.ready_made(pin, day) if isinstance(pin, str) else pin for pin in pins or _USUAL
    ]
    likelihoods = parse_likelihoods(likelihood or ())
    if saved and pins and not likelihoods:
        likelihoods = {name: share for name, share in saved.likelihoods.items() if share}
    if not day.has_coordinates and any(each.applied_to(day).conditions.wind_ms for each in scenarios):
        notes.append("A scenario's wind has no effect, because without coordinates no leg has a heading.")
    for note in notes:
        terminal.tell(f"Note: {note}")
    own = routes_for(day, saved.plan, saved.day) if saved and saved.plan else None
    routes = (inputs.scenarios.routes_in(plan) or engine.read_routes(plan, day=day)) if plan else own
    with stop_on_interrupt() as stop, progress_display(stop) as show:
        comparison = engine.compare(
            day,
            scenarios,
            plan=routes,
            likelihoods=likelihoods,
            repeats=repeats,
            seconds=seconds,
            iterations=iterations,
            seed=seed,
            threads=threads,
            method=method,
            on_progress=show,
            stop=stop,
        )
    try:
        for path in out or ():
            content = engine.report(comparison, REPORT_FORMS[path.suffix.lower()], title=inputs.stops.name)
            write_atomically(path, f"{content}\n".encode(errors="replace"))
            terminal.tell(f"Wrote the comparison to {path}.")
    finally:
        print(engine.report(comparison, "json" if as_json else "text"), flush=True)
    for outcome in comparison.outcomes:
        if as_json and outcome.verdict == "other_stops":
            terminal.tell(
                f'Note: "{outcome.name}" serves other stops than the base, so costs do not compare.'
            )


def _check_out(inputs: Inputs, path: Path, plan: Path | None) -> None:
    if path.suffix.lower() not in REPORT_FORMS:
        raise InputError(f"{path}: A comparison can be written as .html, .json or .txt. Use such an ending.")
    check_writable(path)
    inputs.protect_from(path)
    protect([plan], path)
