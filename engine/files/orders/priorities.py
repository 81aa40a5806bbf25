"""A stop's priority, from a number or a word."""

import re
from functools import partial

from engine.files.spreadsheet import cells, lenient_columns
from engine.files.spreadsheet.column_spec import Column
from engine.files.spreadsheet.grid import Cell
from engine.files.spreadsheet.quantities import mostly, numbers_in
from engine.files.spreadsheet.quoting import key, quoted
from engine.files.spreadsheet.table import Table
from engine.files.spreadsheet.yes_no import NO, YES
from engine.problem.checks import InputError
from engine.problem.stops import HIGHEST_PRIORITY

RANK = "rank"  # the unit in which 1 comes first

_LOWEST_FIRST = r"rank|1(is)?(high(est)?|top|first|mosturgent|urgent)\w*"
_HEADINGS = (
    r"(order|delivery|customer|stop)?(prio|priorit(y|at|aet|e|eit|a)|prioridade?|urgen(t|cy)|importance)"
    rf"(level|class)?({_LOWEST_FIRST}|\d(is)?(low|high)\w*|\d+(to\d+)?)?"
)
_WORDS = {
    3: "critical emergency kritisch critique critico critica",
    2: "urgent highest veryhigh top must asap rush urgente dringend eilig spoed sehrhoch",
    1: "h high important express vip alta alto haute haut elevee hoch hoog " + " ".join(YES - {"1"}),
    0: "m normal medium med standard regular routine media medio normale moyenne mittel normaal "
    + " ".join(NO - {"0"}),
    -1: "l low optional baja bajo baixa basse faible niedrig laag bassa",
    -2: "lowest verylow",
}
_LEVELS = {word: level for level, words in _WORDS.items() for word in words.split()}
_PLAIN = {3: "critical", 2: "urgent", 1: "high", 0: "normal", -1: "low", -2: "lowest"}
# P1 and A come first wherever they are used.
_CODES = {f"p{n}": 6 - n for n in range(6)} | {letter: 4 - n for n, letter in enumerate("abcd")}


def _worded(cell: Cell) -> int:
    """`High`, `high priority` or `1 - High`."""
    written = re.sub(r"priority|prio", "", key(cells.text(cell)))
    level = _CODES.get(written, _LEVELS.get(re.sub(r"^p?\d+|\d+$", "", written)))
    if level is None:
        raise InputError(f"{quoted(cell)} is no priority. Write a number, or low, normal, high or urgent.")
    return level


def word_for(priority: int, heading: str, cell: Cell) -> str:
    """`high`, if this is a column of priorities and its cell says this one in a word. Otherwise empty."""
    written = re.sub(r"priority|prio", "", cells.text(cell), flags=re.IGNORECASE).strip(" -_:.0123456789")
    if not re.fullmatch(_HEADINGS, key(heading)) or _LEVELS.get(key(written)) != priority:
        return ""
    # A tick or an initial says nothing without its heading.
    return written.lower() if len(written) > 2 and key(written) not in YES | NO else _PLAIN[priority]


def _priority(levels: dict[float, int], cell: Cell) -> int:
    number = cells.rough_number(cell)
    return _worded(cell) if number is None else levels[number]


COLUMN = Column(
    "priority",
    _worded,
    label="Priority",
    lenient=True,
    pattern=_HEADINGS,
    units={RANK: 1},
    fits=lambda sample: mostly(lambda cell: cells.rough_number(cell) is not None or _worded(cell), sample),
)


def settle(table: Table) -> None:
    """Find the column, and say which way its numbers run."""
    lenient_columns.match_patterns(table, COLUMN)
    if not (match := table.matches.get("priority")):
        return
    if not match.chosen and re.search(_LOWEST_FIRST, key(table.layout.headings[match.at])):
        match.unit = RANK
    numbers = sorted(set(numbers_in(list(table.filled("priority").values()))))
    table.readers["priority"] = partial(_priority, _levels(numbers, lowest_first=match.unit == RANK))
    if len(numbers) > 1 and numbers != [0, 1] and not match.chosen and not match.unit:
        table.note(
            f"The higher number wins: where not all can be served, {numbers[-1]:g} stays in before "
            f"{numbers[0]:g}. If it is the other way round, choose the column as priority_rank.",
            field="priority",
        )


def _levels(numbers: list[float], *, lowest_first: bool) -> dict[float, int]:
    """Only the order matters, so numbers that a stop cannot hold give way to their ranks. A blank is 0."""
    if lowest_first:
        return _ranks(numbers[::-1])
    if all(number.is_integer() and abs(number) <= HIGHEST_PRIORITY for number in numbers):
        return {number: int(number) for number in numbers}
    below = _ranks([number for number in reversed(numbers) if number < 0])
    above = _ranks([number for number in numbers if number > 0])
    return {0.0: 0} | above | {number: -rank for number, rank in below.items()}


def _ranks(numbers: list[float]) -> dict[float, int]:
    """From 1 upwards. Where there are too many, neighbours share one."""
    levels = min(len(numbers), HIGHEST_PRIORITY)
    return {number: 1 + nth * levels // len(numbers) for nth, number in enumerate(numbers)}
