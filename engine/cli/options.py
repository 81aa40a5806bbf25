"""The arguments and options that the commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from engine import PRESETS, SURFACES

Stops = Annotated[
    Path, Argument(metavar="STOPS", help="A stops table, a saved scenario or a benchmark file.")
]
Fleet = Annotated[Path | None, Option(metavar="FILE", help="A table of vehicle types.")]
Vehicle = Annotated[
    str | None,
    Option(metavar="PRESET", help=f"As many as needed of one preset, not a fleet: {', '.join(PRESETS)}."),
]
Depot = Annotated[
    list[str] | None,
    Option(metavar="LAT,LON|ID", help="A depot: its position, or its row's id in the table. Repeatable."),
]
Sheet = Annotated[
    list[str] | None,
    Option(metavar="NAME", help="The workbook's sheet with the stops. Repeat it as fleet=NAME or legs=NAME."),
]
Column = Annotated[
    list[str] | None,
    Option(
        metavar="NAME=HEADING",
        help="Read a column, by heading or letter, as one of ours: lat=Y, delivery_lb=Load, "
        "delivery_kg=Pallets*400, fleet.payload_t=C, or id= for none. Repeatable.",
    ),
]
Date = Annotated[
    str | None,
    Option(metavar="YYYY-MM-DD", help="The day to plan: one of the table's, or the one to predict for."),
]
Learned = Annotated[
    list[Path] | None,
    Option(metavar="FILE", help="A predictor from greenhaul learn, or a scenario with some. Repeatable."),
]
Legs = Annotated[
    Path | None, Option(metavar="FILE", help="Distances, times or surfaces, by leg or as matrices.")
]
Roads = Annotated[
    Path | None, Option(metavar="FILE", help="An OpenStreetMap extract (.osm.pbf or .osm), for real streets.")
]
Elevation = Annotated[
    list[Path] | None,
    Option(metavar="FILE", help="Heights: SRTM .hgt, zipped or not, or GeoTIFF. May be repeated."),
]
SurfaceEverywhere = Annotated[
    bool, Option("--surface-everywhere", help="Use that surface even where the map or legs table gives one.")
]
Settings = Annotated[
    Path | None,
    Option(metavar="FILE", help="Conditions, prices, traffic and rules, in TOML. A flag wins over the file."),
]
WindSpeed = Annotated[float | None, Option(metavar="M_PER_S", help="The forecast wind speed.")]
WindFrom = Annotated[
    str | None, Option(metavar="DEGREES", help="Where the wind blows from: 0 is north, 270 or W is west.")
]
Temperature = Annotated[float | None, Option(metavar="C", help="The air temperature in degrees Celsius.")]
Surface = Annotated[str | None, Option(metavar="NAME", help=f"The road surface: {', '.join(SURFACES)}.")]
Spread = Annotated[
    float | None,
    Option(metavar="PERCENT", help="Uncertain demand: the standard deviation of amounts that have none."),
]
Seed = Annotated[int, Option(metavar="N", help="The seed of the search's random choices.")]
Threads = Annotated[int | None, Option(metavar="N", help="Threads to use. By default, all cores.")]
Method = Annotated[
    str,
    Option(
        metavar="NAME",
        help="gwo-mlp, or gwo without the neural guide. Yardsticks for solve: exact, pso, gwo-keys, mlp.",
    ),
]
Json = Annotated[bool, Option("--json", help="Print the plan's JSON instead of the summary.")]
Out = Annotated[
    list[Path] | None,
    Option(
        metavar="FILE", help="Also write .xlsx, .csv, .geojson, .gpx, .json or .greenhaul. May be repeated."
    ),
]
