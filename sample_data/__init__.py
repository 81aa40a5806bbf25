"""Sample days: real towns with generated orders. `python -m sample_data.generate` rewrites their files."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import engine
from engine.files.day_reader import read_day
from engine.problem.day import Day

__all__ = ["HISTORIES", "HISTORY_DATE", "SAMPLES", "History", "Sample"]


@dataclass(frozen=True)
class Sample:
    """A day that ships with Greenhaul."""

    key: str
    title: str
    description: str

    @property
    def folder(self) -> Path:
        """The folder that holds stops.csv, fleet.csv, legs.csv and settings.toml."""
        return Path(__file__).parent / self.key

    def load(self) -> Day:
        """Read the day from its files."""
        return read_day(
            self.folder / "stops.csv",
            fleet=self.folder / "fleet.csv",
            legs=self.folder / "legs.csv",
            settings=self.folder / "settings.toml",
        )


# The dashboard opens with the first.
SAMPLES = (
    Sample(
        "yorkshire",
        "Yorkshire, 25 stops",
        "Generated orders in real towns, served from Wakefield by vans and trucks in a fresh westerly.",
    ),
    Sample(
        "rhineland",
        "Rhineland, 100 stops",
        "Generated orders in real towns, served from Frechen near Cologne through two heavy rush hours.",
    ),
    Sample(
        "flanders",
        "Flanders, 50 stops",
        "Generated orders in real towns, served from Ghent on a cold day with a strong wind off the sea.",
    ),
    Sample(
        "bavaria",
        "Bavaria, 40 stops, two depots",
        "Generated orders in real towns, served from Nuremberg and Munich, with driver breaks and skills.",
    ),
    Sample(
        "paris_basin",
        "Paris Basin, 1,000 stops",
        "Generated orders in real towns across northern France, served from Rungis by a large mixed fleet.",
    ),
)


@dataclass(frozen=True)
class History:
    """A generated log of the Rhineland sample. A fuel log is of `vehicle`, a type in its fleet."""

    kind: str
    title: str
    description: str
    path: Path
    vehicle: str = ""

    def learn(self, on_progress: Callable[[float], None] | None = None) -> "engine.Predictor":
        """Train on the log."""
        fleet = next(each for each in SAMPLES if each.folder == self.path.parent).load().fleet
        vehicle = next((each for each in fleet if each.name == self.vehicle), None)
        return engine.learn(self.path, kind=self.kind, vehicle=vehicle, on_progress=on_progress)


HISTORY_DATE = dt.date(2026, 3, 2)  # the first working day after the logs end
_LOGS = Path(__file__).parent / "rhineland"
HISTORIES = (
    History(
        "demand",
        "Generated orders",
        "Twenty weeks of generated orders from the Rhineland sample's customers.",
        _LOGS / "generated_orders.csv",
    ),
    History(
        "travel",
        "Generated trips",
        "Twenty weeks of generated trips, with rush hours on weekdays.",
        _LOGS / "generated_trips.csv",
    ),
    History(
        "fuel",
        "Generated fuel log",
        "Twenty weeks of generated trips by the Rhineland sample's box trucks, with their litres.",
        _LOGS / "generated_fuel.csv",
        "Box truck",
    ),
)
