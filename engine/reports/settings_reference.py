"""Writes the tables of docs/reference/settings.md from the settings' declarations.

python -m engine.reports.settings_reference docs/reference/settings.md
"""

import sys
from dataclasses import MISSING
from pathlib import Path

from engine.files.settings_template import as_toml
from engine.problem.declarations import Among, Choice, Flag, Number, SettingField, Text, settings_of
from engine.problem.setting_units import TIME_OF_DAY
from engine.problem.settings import SETTING_PARTS, TrafficPeriod

# Whatever stands above this line of the page is kept.
MARK = (
    "<!-- The rest is written by: python -m engine.reports.settings_reference docs/reference/settings.md -->"
)
_HEADINGS = ("Key", "Default", "Allowed", "Meaning", "On screen", "Field")


def with_tables(page: str) -> str:
    """The page with its tables as the declarations now give them."""
    tables = [_table(f"[{part}]", holder) for part, holder in SETTING_PARTS.items()]
    tables.append(_table("[[traffic]]", TrafficPeriod))
    opening = page.partition(MARK)[0]
    return "\n\n".join([opening + MARK, *tables]) + "\n"


def _table(heading: str, holder: type) -> str:
    rows = [_HEADINGS, ("---",) * len(_HEADINGS), *map(_row, settings_of(holder).values())]
    lines = [f"| {' | '.join(row)} |" for row in rows]
    return "\n".join(
        [f"## `{heading}`", "", f"In Python these are the fields of `{holder.__name__}`.", "", *lines]
    )


def _row(field: SettingField) -> tuple[str, ...]:
    label = field.setting.label if field.setting.has_widget else "Not shown"
    return f"`{field.key}`", _default(field), _allowed(field), field.setting.meaning, label, _held(field)


def _default(field: SettingField) -> str:
    if field.default is MISSING:
        return "Required"
    if field.default is None and not isinstance(field.kind, Number):
        return field.setting.blank.capitalize()
    return f"`{as_toml(field, field.default)}`"


def _allowed(field: SettingField) -> str:
    match field.kind:
        case Number() as number:
            return _range(field, number)
        case Among(numbers=numbers):
            return ", ".join(map(str, numbers))
        case Choice(names=names):
            return ", ".join(f'`"{name}"`' for name in names)
        case Flag():
            return "`true` or `false`"
        case Text(longest=longest):
            return f"Up to {longest} characters" if longest else "Any text"


def _range(field: SettingField, number: Number) -> str:
    if number.unit is TIME_OF_DAY:
        return '`"00:00"` to `"24:00"`'
    unit = number.unit.typed if field.setting.key else number.unit.held
    span = f"{number.low / field.key_size:,.4g} to {number.high / field.key_size:,.10g} {unit}".rstrip()
    if field.is_whole:
        span = f"A whole number from {span}"
    if field.is_optional:
        return f'{span}, or `"none"` ({field.setting.blank})'
    return span


def _held(field: SettingField) -> str:
    """The field's name, and its unit where that is not the key's."""
    if not field.setting.key:
        return f"`{field.name}`"
    return f"`{field.name}`, in {field.unit.held}" if field.unit.held else f"`{field.name}`, as a share"


def main(path: Path) -> None:
    path.write_text(with_tables(path.read_text("utf-8")), "utf-8", newline="\n")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
