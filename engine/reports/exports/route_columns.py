"""The columns that the Routes sheet has only on a day that uses their rule."""

from collections.abc import Callable

from engine.problem.day import Day
from engine.problem.plan import Plan
from engine.reports import wording, working_day
from engine.reports.exports.sheets import PERCENT, TEXT, WHOLE, Column
from engine.reports.exports.stop_sheets import volume_style
from engine.reports.exports.visits import Round

Read = Callable[[Round], object]


def working_day_columns(day: Day, plan: Plan) -> list[tuple[Column, Read]]:
    """Each with the way to read its cell."""
    found: list[tuple[Column, Read]] = []
    if working_day.uses_volume(day):
        peak = Column(f"Peak volume ({day.volume_unit})", volume_style(day))
        found.append((peak, lambda each: working_day.peak_volume(each.route)))
        if any(kind.volume for kind in day.fleet):
            found.append(
                (Column("Room used", PERCENT), lambda each: working_day.volume_share(each.route, each.kind))
            )
    if day.is_uncertain:
        found.append((Column("Reserve (kg)", WHOLE), lambda each: each.route.reserve_kg))
        found.append((Column("Chance of a return trip", PERCENT), lambda each: each.route.return_chance))
    if len(day.depots) > 1:
        found.append((Column("Depot", TEXT), lambda each: each.depot.label))
    if any(route.breaks for route in plan.routes):
        found.append(
            (Column("Breaks", TEXT), lambda each: ", ".join(map(working_day.break_times, each.route.breaks)))
        )
    if day.locks:
        found.append((Column("Lock", TEXT), lambda each: wording.sentence(working_day.lock(day, each.route))))
    return found
