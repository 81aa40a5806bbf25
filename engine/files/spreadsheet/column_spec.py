"""What a table's columns are."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from dataclasses import field as dataclass_field

from engine.files.spreadsheet.grid import Cell
from engine.problem.checks import InputError


@dataclass(frozen=True, eq=False)
class Column:
    """A column of numbers, or of whatever `read` makes of a cell.

    `field` is the data class field that it fills, if that has another name. A number is multiplied by
    `scale` for it, and must then lie from `least` to `most` in the column's own unit, so that a complaint is
    in that unit too. `units` gives other units' sizes in the column's own, which ends its name. In a column
    that stays `below_thousand`, 1,234 can only be a decimal. A `harmless` column changes no result, and a
    `telling` one marks a sheet as holding this kind of table. A `lenient` one is as lenient_columns.py says.

    A heading is this column if it is its name or one of `also`, or if by the lexicon it has all the meanings
    of one of the comma-separated `phrases` and no others beyond `context`. Earlier phrases are preferred, and
    one that ends in `?` is only a guess. Unless the heading is the name itself, a sample of the filled cells
    must pass `fits` too. A lenient column may give a `pattern` for a heading's letters and digits instead.

    Where files word their headings too freely for that, a column lists in `unless` the meanings that rule a
    heading out. It then takes a filled column whose heading has one of its phrases, whatever else that says,
    and one with a meaning of `last_resort` only if there is no other. It may read the same column of the file
    as the one that it `shares_with`.
    """

    name: str
    read: Callable[[Cell], object] | None = None
    field: str = ""
    required: bool = False
    scale: float = 1.0
    least: float = 0.0
    most: float | None = None
    below_thousand: bool = False
    harmless: bool = False
    telling: bool = False
    lenient: bool = False
    also: tuple[str, ...] = ()
    label: str = ""
    units: Mapping[str, float] = dataclass_field(default_factory=dict)
    phrases: str = ""
    context: str = ""
    pattern: str = ""
    unless: str | None = None
    last_resort: str = ""
    shares_with: str = ""
    fits: Callable[[Sequence[Cell]], bool] | None = None

    @property
    def target(self) -> str:
        """The field that the column fills."""
        return self.field or self.name

    @property
    def unit(self) -> str:
        """The unit that ends the name, if one does."""
        ending = self.name.rpartition("_")[2]
        return ending if ending in self.units else ""

    def name_in(self, unit: str) -> str:
        """The name by which a user asks for this column in a unit: `weight_lb`."""
        stem = self.name.removesuffix(f"_{self.unit}") if self.unit else self.name
        return f"{stem}_{unit}" if unit else stem

    def scaled(self, value: float) -> float:
        """A number of this column in its field's unit."""
        if self.most is not None and not self.least <= value <= self.most:
            raise InputError(f"This must be from {self.least:g} to {self.most:,g}, not {value:,.10g}.")
        return value * self.scale
