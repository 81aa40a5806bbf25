"""The columns of a fleet table, and how to know each."""

import re
from collections.abc import Sequence
from dataclasses import fields
from itertools import pairwise

from engine.files.common import coordinates, named_values, skills, volumes
from engine.files.fleet import home_depots, shift_columns
from engine.files.spreadsheet import cells, quantities
from engine.files.spreadsheet.column_spec import Column
from engine.files.spreadsheet.grid import Cell
from engine.files.spreadsheet.quantities import mostly, numbers_in
from engine.files.spreadsheet.quoting import key, quoted
from engine.problem.checks import InputError
from engine.problem.fleet import PhysicalFuel, PublishedFuel

FUEL_FIELDS = [field.name for model in (PhysicalFuel, PublishedFuel) for field in fields(model)]
_ROMAN = {"iii": 3, "iv": 4, "v": 5, "vi": 6}


def _euro_class(cell: Cell) -> int:
    written = key(re.sub(r"[.,]0+$", "", cells.text(cell))).removeprefix("euro").replace("eev", "5")
    for roman, number in _ROMAN.items():
        if re.fullmatch(rf"({roman}|{number})[a-e]?(temp)?", written):
            return number
    raise InputError(f"The Euro class must be 3, 4, 5 or 6, not {quoted(cells.text(cell))}.")


def _are_counts(sample: Sequence[Cell]) -> bool:
    """Small numbers that do not merely number the rows."""
    numbers = numbers_in(sample)
    numbering = len(numbers) > 2 and all(after == before + 1 for before, after in pairwise(numbers))
    return 2 * len(numbers) > len(sample) and max(numbers) < 1_000 and not numbering


def _weight(name: str, label: str, phrases: str, context: str = "") -> Column:
    return Column(
        name, label=label, telling=True, units=quantities.KG, phrases=phrases,
        context=f"vehicle weight max {context}", fits=quantities.are_amounts(quantities.KG),
    )  # fmt: skip


_COUNTS = (
    "number", "nombre", "nb", "units", "vehicles", "number_of_vehicles", "no_of_vehicles", "num_vehicles",
    "number_of_trucks", "numero_de_vehiculos", "numero_de_veiculos", "nombre_de_vehicules",
    "numero_di_veicoli", "numero_veicoli", "unidades",
)  # fmt: skip
FLEET_COLUMNS = (
    Column("preset", named_values.preset, telling=True, label="Preset"),
    Column(
        "count",
        telling=True,
        label="Number of vehicles",
        also=_COUNTS,
        phrases="count,amount",
        context="vehicle id amount",
        fits=_are_counts,
    ),
    Column(
        "euro_class",
        _euro_class,
        label="Euro class",
        phrases="emission",
        context="type",
        fits=lambda s: mostly(_euro_class, s),
    ),
    Column("type", cells.text, label="Kind of vehicle", phrases="type", context="vehicle name"),
    Column(
        "name",
        cells.text,
        label="Name",
        phrases="vehicle name,name,plate,vehicle id,id,vehicle,description",
        context="vehicle id plate",
    ),
    _weight("kerb_kg", "Kerb weight", "kerb"),
    _weight("gross_kg", "Gross weight", "laden,gross weight,total weight", "total gross"),
    _weight(
        "payload_kg",
        "Payload",
        "capacity weight,capacity,load,max weight",
        "load useful capacity total net",
    ),
    Column(
        "fixed_cost",
        label="Fixed cost",
        phrases="fixed money,vehicle money?,money?",
        context="vehicle date",
        fits=quantities.are_amounts({}),
    ),
    Column(
        "top_kmh",
        below_thousand=True,
        label="Top speed",
        units=quantities.KMH,
        phrases="max speed,speed?",
        context="vehicle",
        fits=quantities.are_amounts(quantities.KMH),
    ),
    Column(
        "height_m",
        below_thousand=True,
        label="Height",
        units=quantities.HEIGHTS,
        phrases="height?",
        context="vehicle max total",
        fits=quantities.are_amounts(quantities.HEIGHTS),
    ),
    volumes.column("volume", "Volume, pallets"),
    home_depots.COLUMN,
    skills.COLUMN,
    *shift_columns.COLUMNS,
    Column("min_kmh", below_thousand=True, label="Least cruise speed", units=quantities.KMH),
    *(
        Column(
            f"depot_{axis}",
            coordinates.degrees,
            below_thousand=True,
            label=f"The depot's {label}",
            phrases=f"{axis} depot,{axis} origin,{axis} from,{axis}",
            context="vehicle geo degrees stop",
        )
        for axis, label in (("lat", "latitude"), ("lon", "longitude"))
    ),
    *(Column(name, below_thousand=True) for name in FUEL_FIELDS),
)
