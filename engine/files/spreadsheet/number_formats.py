"""Numbers whose unit is in the cell's format: 1.4 that a workbook shows as `1.4 t`."""

import re
from typing import Self

# A comma after the last digit divides what is shown by 1,000, so that unit is not the stored number's.
_FORMAT = re.compile(r'(?:[#0?,.]*[#0?]|General)((?:"[^"]*"|\\.|_.| |[^\W\d_])+)', re.I)


class NumberWithUnit(float):
    """A number, and the word that its cell shows after it, which may be a unit."""

    word: str

    def __new__(cls, value: float, word: str = "") -> Self:
        number = super().__new__(cls, value)
        number.word = word
        return number


def word_in_format(code: str) -> str:
    """`t` for the number format `0.0 "t"`; the empty string if it puts no word after the number."""
    found = _FORMAT.fullmatch(code.partition(";")[0])
    word = re.sub(r'_.|["\\]', "", found[1]).strip() if found else ""
    return word if re.fullmatch(r"[^\W\d_][\w./]{0,15}", word) else ""
