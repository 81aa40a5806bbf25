"""The arguments and options that the commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from engine import PRESETS, SURFACES

Stops = Annotated[Path, Argument(metavar="STOPS", help="A stops table, a saved scenario or a PRPLIB file.")]
Fleet = Annotated[Path | None, Option(metavar="FILE", help="A table of vehicle types.")]
Vehicle = Annotated[
    str | None,
    Option(metavar="PRESET", help=f"As many as needed of one preset, not a fleet: {', '.join(PRESETS)}."),
]
Depot = Annotated[str | None, Option(metavar="LAT,LON", help="The depot, when the stops table has none.")]
Legs = Annotated[Path | None, Option(metavar="FILE", help="A table of distances, times or surfaces by leg.")]
Settings = Annotated[
    Path | None,
    Option(metavar="FILE", help="Conditions, prices, traffic and rules, in TOML. A flag wins over the file."),
]
WindSpeed = Annotated[float | None, Option(metavar="M_PER_S", help="The forecast wind speed.")]
WindFrom = Annotated[
    float | None, Option(metavar="DEGREES", help="Where the wind blows from: 0 is north, 270 is west.")
]
Temperature = Annotated[float | None, Option(metavar="C", help="The air temperature in degrees Celsius.")]
Surface = Annotated[str | None, Option(metavar="NAME", help=f"The road surface: {', '.join(SURFACES)}.")]
Seed = Annotated[int, Option(metavar="N", help="The seed of the search's random choices.")]
Threads = Annotated[int | None, Option(metavar="N", help="Threads to use. By default, all cores.")]
Method = Annotated[str, Option(metavar="NAME", help="gwo-mlp, or gwo to search without the neural guide.")]
Json = Annotated[bool, Option("--json", help="Print the plan's JSON instead of the summary.")]
Out = Annotated[
    list[Path] | None,
    Option(
        metavar="FILE", help="Also write .xlsx, .csv, .geojson, .gpx, .json or .greenhaul. May be repeated."
    ),
]
