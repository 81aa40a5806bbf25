"""The workbook's columns for what is delivered, picked up and on board, in each dimension of the load."""

from typing import NamedTuple

from engine.problem.day import Day
from engine.problem.loads import DIMENSIONS, VOLUME, WEIGHT
from engine.problem.stops import Stop
from engine.reports.exports import headings
from engine.reports.exports.workbook.worksheet import HUNDREDTHS, TENTHS, WHOLE, Column, Style


class LoadColumns(NamedTuple):
    """One dimension's columns. It `is_used` if any of the day's orders has an amount in it."""

    dimension: int
    is_used: bool
    deliver: Column
    pick_up: Column
    on_board: Column

    def order_cells(self, stop: Stop) -> dict[str, object]:
        """The stop's amounts by heading, with a blank for none."""
        amounts = DIMENSIONS[self.dimension]
        return {
            self.deliver.heading: amounts.delivery(stop) or None,
            self.pick_up.heading: amounts.pickup(stop) or None,
        }


def load_columns(day: Day) -> tuple[LoadColumns, ...]:
    """The columns of each of DIMENSIONS, in their order."""
    # The volumes' headings must differ from the weights', whatever the unit is called.
    volume_unit = "volume" if day.volume_unit == "kg" else day.volume_unit
    return (
        _columns(day, WEIGHT, "kg", f"{headings.LOAD_ON_LEAVING} (kg)", TENTHS),
        _columns(day, VOLUME, volume_unit, f"{headings.ON_BOARD} ({day.volume_unit})", HUNDREDTHS),
    )


def _columns(day: Day, dimension: int, unit: str, on_board: str, with_decimals: Style) -> LoadColumns:
    fields = DIMENSIONS[dimension]
    amounts = [amount for stop in day.stops for amount in (fields.delivery(stop), fields.pickup(stop))]
    style = WHOLE if all(amount.is_integer() for amount in amounts) else with_decimals
    return LoadColumns(
        dimension=dimension,
        is_used=any(amounts),
        deliver=Column(f"{headings.DELIVER} ({unit})", style),
        pick_up=Column(f"{headings.PICK_UP} ({unit})", style),
        on_board=Column(on_board, style),
    )
