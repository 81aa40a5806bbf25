"""Legs as square matrices of distances and durations, on separate sheets or one below the other."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from engine.files.column_headings import meanings_of, words_of
from engine.files.common.day_table import Choices
from engine.files.legs.columns import LEG_COLUMNS
from engine.files.legs.place_finder import PlaceFinder, likely_unit
from engine.files.spreadsheet import cells, decimal_marks, quantities
from engine.files.spreadsheet.choices import Question
from engine.files.spreadsheet.grid import Cell, Grid, Row, grids_of
from engine.files.spreadsheet.guess_notes import Guess
from engine.files.spreadsheet.layout import is_value, sheet_named
from engine.files.spreadsheet.matching import column_named
from engine.files.spreadsheet.quoting import key, letter, listed, quoted
from engine.files.spreadsheet.source import File
from engine.problem.checks import InputError
from engine.problem.legs import GIVEN_LEG, LegTable
from engine.problem.words import counted

_MEASURES = {column.name: column for column in LEG_COLUMNS if column.name in ("distance_km", "duration_min")}
_ROWS_SEARCHED = 40


@dataclass
class _Matrix:
    """`columns` gives the place at each position in a row, and `rows` gives each row's."""

    where: str
    grid: Grid
    title: str
    columns: dict[int, int]
    rows: list[tuple[int, Row]]
    strangers: list[str]
    name: str = ""
    unit: str = ""


def read_matrices(file: File, finder: PlaceFinder, choices: Choices, notes: list[str]) -> LegTable | None:
    """The legs in the file's matrices, or None if it holds none."""
    remarks: list[str] = []
    grids = grids_of(file, remarks)
    chosen = sheet_named(choices.sheet, [grid.sheet for grid in grids])
    if choices.sheet is not None and any(grid.sheet for grid in grids):
        grids = [grid for grid in grids if grid.sheet == chosen]
    found: list[_Matrix] = []
    for grid in grids:
        if grid.sheet or not found:
            found += _matrices(file, grid, finder, remarks)
    if not found:
        return None
    notes += remarks
    count = len(finder.ids)
    values = {
        _MEASURES[matrix.name].target: _values(matrix, finder, notes)
        for matrix in _named(file, found, choices, notes)
    }
    given = np.any([~np.isnan(measure) for measure in values.values()], axis=0)
    if not np.any(given):
        raise Question("rows", f"{file.name}: The matrix holds no distance or time that can be used.")
    if missing := count * (count - 1) - np.count_nonzero(given):
        notes.append(
            f"{file.name}: The legs that it does not give, {missing:,} in all, are estimated from "
            "coordinates."
        )
    rows = np.empty(np.count_nonzero(given), dtype=GIVEN_LEG)
    rows["origin"], rows["destination"] = np.nonzero(given)
    for field in (GIVEN_LEG.names or ())[2:]:
        not_given = -1 if GIVEN_LEG[field].kind == "i" else np.nan
        rows[field] = values[field][given] if field in values else not_given
    return LegTable(finder.ids, rows)


def _matrices(file: File, grid: Grid, finder: PlaceFinder, notes: list[str]) -> list[_Matrix]:
    where = f"{file.name}, sheet {quoted(grid.sheet)}" if grid.sheet else file.name
    try:
        top = list(islice(grid.rows(), _ROWS_SEARCHED))
    except InputError:  # Quotes may look unbalanced merely because the separator is wrong.
        return []
    count = len(finder.ids)
    if top and all(len(row.cells) == count and all(map(is_value, row.cells)) for row in top):
        rows = list(grid.rows())
        if len(rows) == count and all(
            cells.rough_number(row.cells[at]) == 0 for at, row in enumerate(rows) if at < len(row.cells)
        ):
            notes.append(
                f"{where}: The matrix has no ids, so it is taken to follow the stops' order, with the "
                "depot first."
            )
            return [_Matrix(where, grid, "", {at: at for at in range(count)}, list(enumerate(rows)), [])]
    if not any(_starts_matrix(top, at) for at in range(len(top))):
        return []
    found = list(_labelled(where, grid, list(grid.rows()), finder))
    if found and not any(matrix.rows and matrix.columns for matrix in found):
        strangers = listed([quoted(label) for label in found[0].strangers])
        raise Question(
            "rows", f"{where}: No stop has the id {strangers}, so no leg fits. Use the stops' ids."
        )
    return found


def _starts_matrix(rows: Sequence[Row], at: int) -> list[tuple[int, str]]:
    """The labels in this row, by position, if the rows below start with the same ones."""
    if at + 2 >= len(rows):
        return []
    side = next(position for position, cell in enumerate(rows[at + 1].cells) if cell != "")
    cells_above = rows[at].cells
    # R and pandas may leave out the corner's cell, and not just leave it blank.
    shift = int(len(cells_above) + 1 == len(rows[at + 1].cells))
    first = cells.text(rows[at + 1].cells[side])
    if len(cells_above) < 2 or (len(cells_above) > 50 and first not in map(cells.text, cells_above[side:])):
        return []
    labels = [
        (p + shift, cells.text(cell)) for p, cell in enumerate(cells_above) if p + shift > side and cell != ""
    ]
    across = {label for _, label in labels}
    below = [
        cells.text(row.cells[side])
        for row in rows[at + 1 : at + 1 + min(len(labels), 20)]
        if side < len(row.cells)
    ]
    shared = len(across & set(below))
    return labels if len(across) == len(labels) and shared >= max(2, 0.6 * len(below)) else []


def _labelled(where: str, grid: Grid, rows: list[Row], finder: PlaceFinder) -> Iterator[_Matrix]:
    at = 0
    title = ""
    while at < len(rows):
        labels = _starts_matrix(rows, at)
        if not labels:
            title = " ".join(cell for cell in rows[at].cells[:5] if isinstance(cell, str))
            at = at + 1
            continue
        side = next(position for position, cell in enumerate(rows[at + 1].cells) if cell != "")
        corner = (
            " ".join(map(cells.text, rows[at].cells[: side + 1]))
            if len(rows[at].cells) >= len(rows[at + 1].cells)
            else ""
        )
        body: dict[str, Row] = {}
        across = {label for _, label in labels}
        for row in rows[at + 1 :]:
            label = cells.text(row.cells[side]) if side < len(row.cells) else ""
            if label in body or (label not in across and finder.find(label) is None):
                break
            body[label] = row
        columns = {position: place for position, label in labels if (place := finder.find(label)) is not None}
        placed = [(place, row) for label, row in body.items() if (place := finder.find(label)) is not None]
        strangers = [label for _, label in labels if finder.find(label) is None]
        yield _Matrix(where, grid, f"{corner} {title}", columns, placed, strangers)
        at = at + 1 + len(body)
        title = ""


def _named(file: File, found: list[_Matrix], choices: Choices, notes: list[str]) -> list[_Matrix]:
    """The matrix of distances and that of durations: as chosen, as their titles say, or in that order."""
    used: dict[str, _Matrix | None] = {}
    for name, wanted in choices.columns:
        column, unit = column_named(name, list(_MEASURES.values()))
        matrix = next((m for n, m in enumerate(found, 1) if key(wanted) in (key(m.grid.sheet), str(n))), None)
        if wanted and matrix is None:
            raise Question(
                "columns",
                f"{file.name}: No matrix is called {quoted(wanted)}. Give its sheet's name, or its number "
                f"from 1 to {len(found)}.",
            )
        used[column.name] = matrix if wanted else None
        if matrix and wanted:
            matrix.name = column.name
            matrix.unit = unit
    for matrix in found:
        for title in (
            matrix.title,
            matrix.grid.sheet,
            file.name.rpartition(".")[0] if len(found) == 1 else "",
        ):
            matrix.name = matrix.name or _measure_titled(title)
            known = _MEASURES[matrix.name].units if matrix.name else {}
            matrix.unit = matrix.unit or next(
                (word.unit for word in words_of(title) if word.unit in known), ""
            )
        if matrix.name:
            used.setdefault(matrix.name, matrix)
    for matrix in found:
        timed = any(
            quantities.spelt_minutes(cell) and ":" in str(cell)
            for _, row in matrix.rows[:2]
            for cell in row.cells[1:]
        )
        free = [name for name in _MEASURES if name not in used and not (timed and name == "distance_km")]
        if not matrix.name and free:
            matrix.name = free[0]
            used[free[0]] = matrix
            notes.append(
                Guess(
                    f"{matrix.where}: Nothing says what the matrix holds, so it is read as "
                    f"{free[0].partition('_')[0]}s. That is a guess."
                )
            )
        elif not any(matrix is other for other in used.values()):
            notes.append(
                f"{matrix.where}: Did not use the matrix at row "
                f"{matrix.rows[0][1].number if matrix.rows else 1}."
            )
    return [matrix for matrix in used.values() if matrix]


def _measure_titled(title: str) -> str:
    meanings = meanings_of(title)
    if "distance" in meanings:
        return "distance_km"
    return "duration_min" if meanings & {"time", "duration"} else ""


def _values(matrix: _Matrix, finder: PlaceFinder, notes: list[str]) -> NDArray[np.float64]:
    """The matrix in metres or seconds, by place, with NaN for a leg that it does not give."""
    column = _MEASURES[matrix.name]
    count = len(finder.ids)
    bare, spelt, bad = _numbers(matrix, count)
    origins, destinations = (each[:: 1 + len(each) // 2_000].tolist() for each in np.nonzero(bare > 0))
    unit = matrix.unit or likely_unit(
        matrix.name, bare[origins, destinations].tolist(), finder.straight_km(origins, destinations)
    )
    note = f"{matrix.where}: Read a matrix of {column.name.partition('_')[0]}s in {unit}."
    if origins and not matrix.unit:
        note = Guess(f"{note} The unit is a guess, which suits the places' coordinates.")
    notes.append(note)
    values = np.where(np.isnan(spelt), bare * column.units[unit], spelt)
    np.fill_diagonal(values, np.nan)
    zero = np.nonzero(values == 0)
    apart = finder.straight_km(zero[0].tolist(), zero[1].tolist()) > 1
    values[zero[0][apart], zero[1][apart]] = np.nan
    unusable = (values < 0) | (values > (column.most or np.inf))
    values[unusable] = np.nan
    given = ~np.isnan(values)
    if given.sum() > 1 and not (given & given.T).any():
        values = np.where(given, values, values.T)
        notes.append(f"{matrix.where}: Half of the matrix is filled, so each leg holds for both directions.")
    elif apart.any():
        notes.append(
            f"{matrix.where}: Did not use {counted(int(apart.sum()), 'zero')} between places that are apart."
        )
    if unusable.any():
        origin, destination = (quoted(finder.ids[each[0]]) for each in np.nonzero(unusable))
        notes.append(
            f"{matrix.where}: Did not use {counted(int(unusable.sum()), 'value')} below 0 or above "
            f"{column.most:,g} {column.unit}, as from {origin} to {destination}."
        )
    if bad:
        notes.append(
            f"{matrix.where}: Did not use {counted(len(bad), 'cell')} with no clear number: {listed(bad)}."
        )
    if matrix.strangers:
        notes.append(
            f"{matrix.where}: No stop has the id {listed([quoted(s) for s in matrix.strangers])}, so these "
            "legs were not used."
        )
    return values * column.scale


def _numbers(matrix: _Matrix, count: int) -> tuple[NDArray[np.float64], NDArray[np.float64], list[str]]:
    """The bare numbers, those that came with a unit (in km or minutes), and the cells that are neither."""
    column = _MEASURES[matrix.name]
    bare = np.full((count, count), np.nan)
    spelt = np.full((count, count), np.nan)
    sample: list[Cell] = [
        row.cells[at]
        for _, row in matrix.rows[:50]
        for at in islice(matrix.columns, 50)
        if at < len(row.cells)
    ]
    proven = decimal_marks.proven_marks(sample, below_thousand=False)
    mark = decimal_marks.likely_mark(filter(cells.doubtful_mark, sample), proven, matrix.grid.separator)
    bad = []
    for origin, row in matrix.rows:
        for at, destination in matrix.columns.items():
            if at >= len(row.cells) or (cell := row.cells[at]) == "" or origin == destination:
                continue
            try:
                bare[origin, destination] = cells.number(cell, mark)
            except InputError:
                number, unit = quantities.split(cell, column.units)
                if unit and (value := cells.rough_number(number)) is not None:
                    spelt[origin, destination] = value * column.units[unit]
                elif (
                    column.units is quantities.MINUTES
                    and (minutes := quantities.spelt_minutes(cell)) is not None
                ):
                    spelt[origin, destination] = minutes
                else:
                    bad.append(f"{quoted(cell)} in {letter(at)}{row.number}")
    return bare, spelt, bad
