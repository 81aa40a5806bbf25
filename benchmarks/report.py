"""One measured figure beside its target."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    """`at_most` of None means that the figure is shown for information."""

    what: str
    value: float
    unit: str
    at_most: float | None = None
    detail: str = ""

    @property
    def missed(self) -> bool:
        return self.at_most is not None and not self.value <= self.at_most

    def __str__(self) -> str:
        target = "" if self.at_most is None else f"≤ {self.at_most:g} {self.unit}"
        verdict = "" if self.at_most is None else "MISSED" if self.missed else "met"
        measured = f"{self.what:<58} {self.value:>9.3f} {self.unit:<3}"
        return f"{measured} {target:<11} {verdict:<6} {self.detail}".rstrip()
