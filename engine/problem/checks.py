"""The errors for bad input, and the checks of one value."""

import math
from collections.abc import Collection
from numbers import Real


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and is meant for the user, as plain text.

    `field` is the data class field at fault, where there is one, so that a reader can name its column.
    """

    def __init__(self, message: str, *, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


class RangeError(InputError):
    """A number outside its range. The figures are in the field's unit, for a caller that shows another."""

    # Every keyword has a default, because unpickling an exception calls its class with the message alone.
    def __init__(
        self,
        message: str,
        *,
        field: str | None = None,
        low: float = -math.inf,
        high: float = math.inf,
        value: float = math.nan,
    ) -> None:
        super().__init__(message, field=field)
        self.low = low
        self.high = high
        self.value = value


def check_number(
    value: object, field: str, what: str, low: float, high: float, unit: str = "", *, whole: bool = False
) -> None:
    """Raise unless `value` is a number from `low` to `high`."""
    if isinstance(value, bool) or not isinstance(value, Real) or math.isnan(value):
        raise InputError(f"{what} must be a number, not {value!r}.", field=field)
    number = float(value)
    if not low <= number <= high:
        span = f"from {low:,.10g} to {high:,.10g} {unit}".rstrip()
        message = f"{what} must be {span}, not {number:,.10g}."
        raise RangeError(message, field=field, low=low, high=high, value=number)
    if whole and not number.is_integer():
        raise InputError(f"{what} must be whole, not {value}.", field=field)


def check_range(
    owner: object, field: str, what: str, low: float, high: float, unit: str = "", *, optional: bool = False
) -> None:
    """Raise unless the field is a number from `low` to `high`, or is None and `optional`."""
    value = getattr(owner, field)
    if value is not None or not optional:
        check_number(value, field, what, low, high, unit)


def check_whole(owner: object, field: str, what: str, low: int, high: int, *, optional: bool = False) -> None:
    """As `check_range`, for a whole number."""
    value = getattr(owner, field)
    if value is not None or not optional:
        check_number(value, field, what, low, high, whole=True)


def check_choice(value: object, field: str, what: str, choices: Collection[str]) -> None:
    """Raise unless `value` is one of `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f'Unknown {what} "{value}". Use one of: {", ".join(choices)}.', field=field)
