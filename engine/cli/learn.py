"""`greenhaul learn`."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import engine
from engine import PRESETS, Day, InputError, Stop, VehicleType
from engine.cli import terminal
from engine.cli.inputs import blaming, named_columns, protect
from engine.cli.progress import explaining_a_wait
from engine.cli.reopening import holds_scenario
from engine.files.common import named_values
from engine.files.day_review import with_fleet
from engine.files.output import check_writable, write_atomically
from engine.files.spreadsheet.quoting import key, listed, quoted
from engine.files.spreadsheet.source import load

_PAGES = (".html", ".htm")
_COLUMN_HELP = (
    "Read a column, by heading or letter, as one of ours: customer=Account, distance_mi=Length, "
    "quantity_kg=Pallets*400, or wind= for none. Repeatable."
)


def learn(
    history: Annotated[Path, Argument(metavar="HISTORY", help="A table of past orders, trips or fuel use.")],
    kind: Annotated[
        str | None,
        Option(metavar="NAME", help="demand, pickup, travel or fuel. By default, as the columns suggest."),
    ] = None,
    calendar: Annotated[
        Path | None, Option(metavar="FILE", help="A second table, with the orders' dates or weather.")
    ] = None,
    column: Annotated[list[str] | None, Option(metavar="NAME=HEADING", help=_COLUMN_HELP)] = None,
    sheet: Annotated[
        str | None, Option(metavar="NAME", help="The workbook's sheet with the history.")
    ] = None,
    vehicle: Annotated[
        str | None, Option(metavar="NAME", help="Whose fuel log it is: a preset, or a type in --fleet.")
    ] = None,
    fleet: Annotated[
        Path | None, Option(metavar="FILE", help="A fleet table or saved scenario that has that type.")
    ] = None,
    load_kg: Annotated[
        float | None,
        Option(metavar="KG", help="The load where a fuel log gives none. By default, half the payload."),
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print the errors as JSON instead of words.")] = False,
    out: Annotated[
        list[Path] | None,
        Option(
            metavar="FILE",
            help="Write the predictor for --learned (.json), or a page that plots predicted against actual "
            "(.html). May be repeated.",
        ),
    ] = None,
) -> None:
    """Train a predictor of demand, traffic or fuel, and test it against a baseline on the latest rows."""
    paths = list(dict.fromkeys(out or ()))
    for path in paths:
        if path.suffix.lower() not in (".json", *_PAGES):
            raise InputError(f"{path}: End it in .json for the predictor, or in .html for the plot.")
        check_writable(path)
        protect((history, calendar, fleet), path)
    with explaining_a_wait("Still learning. This can take half a minute."):
        predictor = engine.learn(
            history,
            kind=kind,
            calendar=calendar,
            columns=named_columns(column or []),
            sheet=sheet,
            vehicle=_vehicle(vehicle, fleet),
            load_kg=load_kg,
        )
    for note in predictor.notes:
        terminal.tell(f"Note: {note}")
    _deliver(predictor, paths, as_json=as_json)


def _vehicle(name: str | None, fleet: Path | None) -> VehicleType | None:
    if fleet is None:
        with blaming("--vehicle without --fleet"):
            return None if name is None else PRESETS[named_values.preset(name)]
    if holds_scenario(fleet):
        types = engine.read_day(fleet).fleet
    else:
        anywhere = Day(depots=(Stop(id="depot", lat=0, lon=0),), stops=(Stop(id="stop", lat=0, lon=0),))
        types = with_fleet(anywhere, load(fleet), []).fleet
    named = [each for each in types if name is None or key(name) in (key(each.base_name), key(each.label))]
    named = named or [each for each in types if key(name or "") == key(each.preset or "")]
    if len({each.base_name for each in named}) != 1:
        choices = listed([quoted(each) for each in dict.fromkeys(each.base_name for each in types)], 20)
        raise InputError(f"--vehicle must name one of the types in {fleet.name}: {choices}.")
    return named[0]


def _deliver(predictor: "engine.Predictor", paths: Sequence[Path], *, as_json: bool) -> None:
    from engine.reports import learning  # only now, since it brings in Plotly

    try:
        for path in paths:
            is_page = path.suffix.lower() in _PAGES
            content = learning.page(predictor) if is_page else predictor.to_json()
            write_atomically(path, content.encode(errors="replace"))
            terminal.tell(f"Wrote the {'plot' if is_page else 'predictor'} to {path}.")
    finally:
        print(json.dumps(learning.summary(predictor), indent=2) if as_json else learning.text(predictor))
    if not paths:
        terminal.tell(
            "Nothing was saved. Add --out NAME.json for --learned, or --out NAME.html for the plot."
        )
