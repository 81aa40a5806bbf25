"""One measured figure beside its target."""

import os
import platform
from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    """With neither `at_most` nor `at_least`, the figure is shown for information."""

    what: str
    value: float
    unit: str
    at_most: float | None = None
    detail: str = ""
    at_least: float | None = None

    @property
    def missed(self) -> bool:
        if self.at_least is not None and not self.value >= self.at_least:
            return True
        return self.at_most is not None and not self.value <= self.at_most

    def __str__(self) -> str:
        bounds = (("≥", self.at_least), ("≤", self.at_most))
        target = " ".join(f"{sign} {bound:.4g} {self.unit}" for sign, bound in bounds if bound is not None)
        verdict = "" if not target else "MISSED" if self.missed else "met"
        measured = f"{self.what:<58} {self.value:>9.3f} {self.unit:<3}"
        return f"{measured} {target:<11} {verdict:<6} {self.detail}".rstrip()


def machine() -> str:
    return f"{platform.machine()}, {os.cpu_count()} threads, Python {platform.python_version()}"
