"""The error for bad input, and the checks that the data classes share."""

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


def check_range(
    owner: object, field: str, what: str, low: float, high: float, unit: str = "", *, optional: bool = False
) -> None:
    """Raise unless the field is a number from `low` to `high`, or is None and `optional`."""
    value = getattr(owner, field)
    if value is None and optional:
        return
    if isinstance(value, bool) or not isinstance(value, Real) or math.isnan(value):
        raise InputError(f"{what} must be a number, not {value!r}.", field=field)
    if not low <= float(value) <= high:
        span = f"from {low:,.10g} to {high:,.10g} {unit}".rstrip()
        raise InputError(f"{what} must be {span}, not {float(value):,.10g}.", field=field)


def check_whole(owner: object, field: str, what: str, low: int, high: int, *, optional: bool = False) -> None:
    """As `check_range`, for a whole number."""
    check_range(owner, field, what, low, high, optional=optional)
    if (value := getattr(owner, field)) is not None and value != int(value):
        raise InputError(f"{what} must be whole, not {value}.", field=field)


def check_choice(value: object, field: str, what: str, choices: Collection[str]) -> None:
    """Raise unless `value` is one of `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f'Unknown {what} "{value}". Use one of: {", ".join(choices)}.', field=field)
