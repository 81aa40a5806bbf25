"""Sample days: real towns with generated orders. `python -m sample_data.generate` rewrites their files."""

from dataclasses import dataclass
from pathlib import Path

from engine.files import read_day
from engine.problem.day import Day

__all__ = ["SAMPLES", "Sample"]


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
        "paris_basin",
        "Paris Basin, 1,000 stops",
        "Generated orders in real towns across northern France, served from Rungis by a large mixed fleet.",
    ),
)
