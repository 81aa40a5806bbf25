"""Surfaces, vehicle presets and road classes, by any spelling of their names."""

from engine.files.spreadsheet.cells import one_of
from engine.files.spreadsheet.grid import Cell
from engine.problem.fleet import PRESETS
from engine.problem.settings import ROAD_CLASSES, SURFACES


def surface(cell: Cell) -> str:
    """A surface's name, from `worn_asphalt` or `Worn asphalt`."""
    return one_of(cell, "surface", SURFACES)


def preset(cell: Cell) -> str:
    """A preset's name, from `truck_7.5t` or `7.5 t truck`."""
    return one_of(cell, "vehicle preset", {name: vehicle.label for name, vehicle in PRESETS.items()})


def road_class(cell: Cell) -> str:
    """A road class, in any case."""
    return one_of(cell, "road class", {name: name for name in ROAD_CLASSES})
