"""A declared setting and its value in a planner's words. Everything here returns plain text."""

from collections.abc import Callable
from typing import Any

from engine.problem.declarations import Choice, Flag, Number, SettingField

# Writes an amount with so many decimals, in a day's currency.
WriteMoney = Callable[[float, int], str]


def _bare_money(amount: float, digits: int) -> str:
    return f"{amount:,.{digits}f}"


def figure(field: SettingField, value: float, money: WriteMoney = _bare_money) -> str:
    """A number without the unit that follows it: `8`, `€1.70` or `1 h 30 min`."""
    unit = field.unit
    if unit.money_digits is not None:
        return money(value, unit.money_digits)
    if unit.figure is not None:
        return unit.figure(value)
    return f"{value / unit.size:zg}".replace("-", "−")


def written(field: SettingField, value: Any, money: WriteMoney = _bare_money) -> str:
    """Any value with its unit: `8 m/s`, `€1.70 a litre`, `worn asphalt` or `no limit`."""
    if value is None:
        return field.setting.blank
    match field.kind:
        case Number(unit=unit):
            return unit.written.format(figure(field, value, money))
        case Choice() as choice:
            return choice.labels[value].lower()
        case Flag():
            return "on" if value else "off"
    return str(value)


def phrase_with(field: SettingField, text: str) -> str:
    """The setting's phrase around a value that is written already. It is empty if the setting has none."""
    setting = field.setting
    if setting.phrase is None:
        return f"{setting.label[0].lower()}{setting.label[1:]} {text}"
    return setting.phrase.format(text)


def phrase(field: SettingField, value: Any, money: WriteMoney = _bare_money) -> str:
    """The setting at this value: `fuel €1.70 a litre`, `10 min to reload` or `strict windows`."""
    setting = field.setting
    is_off = value is None if field.is_optional else not value
    if is_off and setting.phrase_off:
        return setting.phrase_off
    if value is None and setting.phrase != "":
        return f"no {field.noun}"
    return phrase_with(field, written(field, value, money))


def another(field: SettingField) -> str:
    """The setting at some other value: `another fuel price`. It is empty if the setting has no such name."""
    if field.setting.another is not None:
        return field.setting.another
    if isinstance(field.kind, Flag):
        return f"another choice for “{field.setting.label}”"
    return f"another {field.noun}"
