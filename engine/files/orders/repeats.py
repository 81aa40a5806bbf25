"""Rows that share an id: copies, lines of one order, or different stops."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from engine.files.common.ids import unused_id
from engine.files.common.skills import distinct
from engine.files.spreadsheet.quoting import quoted
from engine.files.spreadsheet.table import Table
from engine.problem.loads import DIMENSIONS
from engine.problem.stops import Stop


def visit_of(line: Stop) -> object:
    """What the lines of one order share."""
    return line.id, line.lat, line.lon, line.window_start_s, line.window_end_s


def without_repeats(
    table: Table, stops: dict[int, Stop], taken: set[str], depot_ids: Iterable[str]
) -> dict[int, Stop]:
    """The stops by row, each with an id of its own, which is added to `taken`."""
    written = {row.number: tuple(row.cells) for row in table.rows}
    copies: dict[object, int] = {}
    visits: dict[object, list[int]] = {}
    for row, stop in stops.items():
        if (first := copies.setdefault((stop.id, written[row]), row)) != row:
            remedy = "If it is another order, give it its own id."
            table.complain(row, f"This is an exact copy of row {first}, which is planned. {remedy}", "id")
        else:
            visits.setdefault(visit_of(stop), []).append(row)
    kept: dict[int, Stop] = {}
    used = set(depot_ids)
    renamed = []
    for rows in visits.values():
        with table.checking(rows[0]):
            stop = _joined([stops[row] for row in rows]) if len(rows) > 1 else stops[rows[0]]
            if stop.id in used:
                stop = replace(stop, id=unused_id(stop.id, taken))
                renamed.append(rows[0])
            used.add(stop.id)
            taken.add(stop.id)
            kept[rows[0]] = stop
    if joined := [rows for rows in visits.values() if len(rows) > 1]:
        table.note(
            f"Rows with the same id, place and window, as for {quoted(stops[joined[0][0]].id)}, are one "
            "visit with their loads added up. Give them different ids to plan them apart.",
            sorted(row for rows in joined for row in rows),
            "id",
        )
    if renamed:
        table.note(
            "The id is a duplicate of one with another place or window, so this is a stop of its own, "
            f"such as {quoted(kept[renamed[0]].id)}.",
            renamed,
            "id",
        )
    return kept


def _joined(lines: list[Stop]) -> Stop:
    """The lines as one stop. Exports repeat the stop's service time on each line, so it counts once."""
    services = [line.service_s for line in lines if line.service_s is not None]
    extras = zip(*(line.extras for line in lines), strict=True)
    amounts: dict[str, Any] = {}
    for dimension in DIMENSIONS:
        amounts[dimension.delivery_field] = sum(map(dimension.delivery, lines))
        amounts[dimension.pickup_field] = sum(map(dimension.pickup, lines))
    return replace(
        lines[0],
        **amounts,
        name=str(_all_of(line.name for line in lines)),
        delivery_sd_kg=_spread_of_sum(line.delivery_sd_kg for line in lines),
        pickup_sd_kg=_spread_of_sum(line.pickup_sd_kg for line in lines),
        skills=distinct(skill for line in lines for skill in line.skills),
        priority=max(line.priority for line in lines),
        service_s=max(services, default=None),
        extras=tuple((column[0][0], _all_of(value for _, value in column)) for column in extras),
    )


def _spread_of_sum(spreads_kg: Iterable[float | None]) -> float | None:
    """The lines are taken to vary independently, as stops do."""
    given = [spread_kg for spread_kg in spreads_kg if spread_kg is not None]
    return math.hypot(*given) if given else None


def _all_of(values: Iterable[str | float]) -> str | float:
    filled = [value for value in values if value != ""]
    if len(set(filled)) == 1:
        return filled[0]
    return "; ".join(f"{value:.15g}" if isinstance(value, float) else value for value in filled)
