"""From a command's files and flags to a day."""

import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import wraps
from pathlib import Path
from typing import Any

from engine import PRESETS, Day, InputError, read_day
from engine.cli import options, terminal
from engine.files import cells


@dataclass(frozen=True)
class Inputs:
    """The files and flags that describe a day."""

    stops: options.Stops
    fleet: options.Fleet = None
    vehicle: options.Vehicle = None
    depot: options.Depot = None
    legs: options.Legs = None
    settings: options.Settings = None
    wind_speed: options.WindSpeed = None
    wind_from: options.WindFrom = None
    temperature: options.Temperature = None
    surface: options.Surface = None

    def read(self) -> Day:
        """Read the day, apply the flags, and write the day's notes to standard error."""
        if self.fleet is not None and self.vehicle is not None:
            raise InputError("Give either --fleet or --vehicle, not both.")
        depot = None if self.depot is None else _position(self.depot)
        day = read_day(self.stops, fleet=self.fleet, legs=self.legs, settings=self.settings, depot=depot)
        day = self._with_flags(day)
        for note in day.notes:
            terminal.tell(f"Note: {note}")
        if day.conditions.wind_ms > 0 and not day.has_coordinates:
            terminal.tell("Note: The wind has no effect, because without coordinates no leg has a heading.")
        return day

    def protect_from(self, out: Path) -> None:
        """Raise if writing to `out` would replace one of the day's files."""
        for source in (self.stops, self.fleet, self.legs, self.settings):
            if source is not None and out.exists() and source.exists() and out.samefile(source):
                raise InputError(f"--out would overwrite {source}, which is an input. Choose another name.")

    def _with_flags(self, day: Day) -> Day:
        conditions = day.conditions
        if self.wind_speed is not None:
            with blaming("--wind-speed"):
                conditions = replace(conditions, wind_ms=self.wind_speed)
        if self.wind_from is not None:
            with blaming("--wind-from"):
                conditions = replace(conditions, wind_from_deg=self.wind_from)
        if self.temperature is not None:
            with blaming("--temperature"):
                conditions = replace(conditions, temperature_c=self.temperature)
        if self.surface is not None:
            with blaming("--surface"):
                conditions = replace(conditions, surface=cells.surface(self.surface))
        if self.vehicle is not None:
            with blaming("--vehicle"):
                day = replace(day, fleet=(PRESETS[cells.preset(self.vehicle)],))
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


@contextmanager
def blaming(culprit: object) -> Iterator[None]:
    """Put the flag or file at fault before a complaint."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{culprit}: {error}") from None


def _position(text: str) -> tuple[float, float]:
    try:
        lat, lon = map(float, text.replace("−", "-").split(","))
    except ValueError:
        raise InputError(
            f'--depot: "{text}" is not a position. Give latitude and longitude with decimal points and a '
            "comma between them, such as 53.68,-1.50."
        ) from None
    return lat, lon
