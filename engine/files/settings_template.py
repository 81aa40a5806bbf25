"""The settings file that a planner starts from, written from the settings' declarations."""

from typing import Any

from engine.problem.declarations import SettingField, settings_of
from engine.problem.settings import SETTING_PARTS

_COMMENT_COLUMN = 27
_OPENING = """\
# Whatever is left out keeps its default.
format = 1
"""
_TRAFFIC = """\
# For a rush hour, remove the # from these lines.
# [[traffic]]
# from = "07:00"
# to = "09:00"
# factor = 0.7              # on the speed limit
"""


def settings_template() -> str:
    """The common settings at their defaults."""
    tables = []
    for part, holder in SETTING_PARTS.items():
        lines = [_line(field) for field in settings_of(holder).values() if field.setting.in_template]
        if lines:
            tables.append("\n".join([f"[{part}]", *lines, ""]))
    return "\n".join([_OPENING, *tables, _TRAFFIC])


def _line(field: SettingField) -> str:
    line = f"{field.key} = {as_toml(field, field.default)}"
    if field.setting.hint:
        return f"{line:<{_COMMENT_COLUMN}} # {field.setting.hint}"
    return line


def as_toml(field: SettingField, value: Any) -> str:
    """A value as it is written after its key."""
    if value is None:
        return '"none"'
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return f'"{value}"'
    number = value / field.key_size
    if field.unit.money_digits and number % 1 and round(number, field.unit.money_digits) == number:
        return f"{number:.{field.unit.money_digits}f}"
    return f"{number:.10g}"
