"""From a command's files and flags to a day."""

import inspect
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property, wraps
from pathlib import Path
from typing import Any

import engine
from engine import PRESETS, Day, InputError, Rules
from engine.cli import options, terminal
from engine.cli.learned import predicted, predictors_for
from engine.cli.progress import explaining_a_wait
from engine.cli.reopening import Scenarios, tell_of_stale_routes
from engine.files.common import named_values
from engine.files.day_reader import TABLES, choices_of, day_of, on_roads, review_files
from engine.files.day_review import Review
from engine.files.settings import key_range, spread_doubt
from engine.problem.declarations import settings_of
from engine.problem.origin import Origin
from engine.reports.wording import COMPASS_POINTS

_SET_ASIDE_SHOWN = 10


@dataclass(frozen=True)
class Inputs:
    """The files and flags that describe a day."""

    stops: options.Stops
    fleet: options.Fleet = None
    vehicle: options.Vehicle = None
    depot: options.Depot = None
    sheet: options.Sheet = None
    column: options.Column = None
    date: options.Date = None
    legs: options.Legs = None
    roads: options.Roads = None
    elevation: options.Elevation = None
    settings: options.Settings = None
    wind_speed: options.WindSpeed = None
    wind_from: options.WindFrom = None
    temperature: options.Temperature = None
    surface: options.Surface = None
    surface_everywhere: options.SurfaceEverywhere = False
    spread: options.Spread = None
    learned: options.Learned = None

    @cached_property
    def predictors(self) -> "tuple[engine.Predictor, ...]":
        """Those that `read` applies."""
        return predictors_for(self.scenarios, self.stops, self.learned or (), self.date)

    @cached_property
    def scenarios(self) -> Scenarios:
        return Scenarios()

    def read(self) -> Day:
        """Read the day, apply the flags, and tell standard error how the files were read."""
        return self._day_and_origin[0]

    @property
    def origin(self) -> Origin:
        """Where the figures of the day that `read` gives came from."""
        return self._day_and_origin[1]

    @cached_property
    def _day_and_origin(self) -> tuple[Day, Origin]:
        if self.fleet is not None and self.vehicle is not None:
            raise InputError("Give either --fleet or --vehicle, not both.")
        choices = choices_of(
            self.depot, _sheets(self.sheet or []), named_columns(self.column or []), self.date
        )
        choices["stops"] = replace(choices["stops"], date_has_other_use=bool(self.predictors))
        saved = self.scenarios.first(self.stops)
        opened = saved.day if saved else None
        with blaming("--vehicle"):
            vehicle = None if self.vehicle is None else PRESETS[named_values.preset(self.vehicle)]
        found = review_files(self.stops, self.fleet, self.legs, self.settings, choices, opened, vehicle)
        _tell_review(found)
        plain = self._with_flags(day_of(found))
        with explaining_a_wait("Still reading the map. It is kept, so the next time is quick."):
            day = on_roads(plain, self.roads, self.elevation)
        for note in day.notes[len(plain.notes) :]:
            terminal.tell(f"Note: {note}")
        if day.conditions.wind_ms > 0 and not day.has_coordinates:
            terminal.tell("Note: The wind has no effect, because without coordinates no leg has a heading.")
        origin = saved.origin if saved else Origin()
        tell_of_stale_routes(origin)
        return predicted(day, origin, self.predictors, found.date or self.date)

    def protect_from(self, out: Path) -> None:
        """Raise if writing to `out` would replace one of the day's files."""
        repeated = (*(self.elevation or ()), *(self.learned or ()))
        protect((self.stops, self.fleet, self.legs, self.settings, self.roads, *repeated), out)

    def _with_flags(self, day: Day) -> Day:
        conditions = day.conditions
        if self.wind_speed is not None:
            with blaming("--wind-speed"):
                conditions = replace(conditions, wind_ms=self.wind_speed)
        if self.wind_from is not None:
            with blaming("--wind-from"):
                conditions = replace(conditions, wind_from_deg=direction(self.wind_from))
        if self.temperature is not None:
            with blaming("--temperature"):
                conditions = replace(conditions, temperature_c=self.temperature)
        if self.surface is not None:
            with blaming("--surface"):
                conditions = replace(conditions, surface=named_values.surface(self.surface))
        if self.surface_everywhere:
            conditions = replace(conditions, surface_everywhere=True)
        if self.spread is not None:
            day = replace(day, rules=replace(day.rules, demand_spread=_share(self.spread)))
        return replace(day, conditions=conditions)


def with_inputs(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the fields of Inputs as a command's own options, and pass them as its first argument."""
    shared = inspect.signature(Inputs).parameters
    own = list(inspect.signature(command).parameters.values())[1:]
    parameters = [each.replace(kind=each.KEYWORD_ONLY) for each in (*shared.values(), *own)]

    @wraps(command)
    def run(**values: Any) -> None:
        command(Inputs(**{name: values.pop(name) for name in shared}), **values)

    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run


def protect(sources: Iterable[Path | None], out: Path) -> None:
    """Raise if writing to `out` would replace one of these files."""
    for source in sources:
        if source is not None and out.exists() and source.exists() and out.samefile(source):
            raise InputError(f"--out would overwrite {source}, which is an input. Choose another name.")


@contextmanager
def blaming(culprit: object) -> Iterator[None]:
    """Put the flag or file at fault before a complaint."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{culprit}: {error}") from None


def direction(text: str) -> float:
    """Degrees from north, from a number or a point of the compass."""
    if (point := text.strip().upper()) in COMPASS_POINTS:
        return 360 / len(COMPASS_POINTS) * COMPASS_POINTS.index(point)
    try:
        return float(text)
    except ValueError:
        raise InputError(
            f'"{text}" is not a direction. Give degrees, such as 225, or a point such as SW.'
        ) from None


def _share(percent: float) -> float:
    least, most = key_range(settings_of(Rules)["demand_spread"])
    if not least <= percent <= most:
        raise InputError(f"--spread: This must be from {least:g} to {most:g} percent, not {percent:g}.")
    if doubt := spread_doubt(percent):
        terminal.tell(f"Note: {doubt}")
    return percent / 100


def _sheets(flags: list[str]) -> dict[str, str]:
    sheets: dict[str, str] = {}
    for flag in flags:
        role, equals, name = flag.partition("=")
        role, name = (role, name) if equals and role in TABLES else ("stops", flag)
        if sheets.setdefault(role, name) != name:
            raise InputError(
                f"--sheet names two sheets for the {role}. For a fleet's, write --sheet fleet=NAME."
            )
    return sheets


def named_columns(flags: list[str]) -> dict[str, str]:
    """The headings that `--column` gives, by our names."""
    for flag in flags:
        if "=" not in flag:
            raise InputError(f'--column: "{flag}" needs our name and your heading, such as lat=Latitude.')
    return {name.strip(): heading for name, _, heading in (flag.partition("=") for flag in flags)}


def _tell_review(found: Review) -> None:
    for table in found.tables.values():
        terminal.tell(table.summary)
    for note in found.notes:
        terminal.tell(f"Note: {note}")
    set_aside = found.day.set_aside if found.day else ()
    for row in set_aside[:_SET_ASIDE_SHOWN]:
        terminal.tell(f"Set aside: {row.reason}")
    if len(set_aside) > _SET_ASIDE_SHOWN:
        terminal.tell(f"Set aside: {len(set_aside) - _SET_ASIDE_SHOWN:,} more, which the plan lists.")
    tables = found.tables.items()
    hints = [
        f"--column {'' if role == 'stops' else f'{role}.'}NAME=HEADING"
        for role, table in tables
        if any(column.guessed or column.why for column in table.columns)
    ]
    hints += [
        f"--sheet {'' if role == 'stops' else f'{role}='}NAME"
        for role, table in tables
        if len(table.sheets) > 1 and table.choices.sheet is None
    ]
    if hints:
        terminal.tell(f"To correct this, use {' or '.join(hints)}.")
