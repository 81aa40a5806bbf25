"""How the MLP and its baseline did on the later rows, which neither was fitted to."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.files.history.sheet import Flags
from engine.learning.network import Numbers, Values, rounded
from engine.problem.checks import InputError, check_range

HELD_OUT = 0.2
WINNING_MARGIN = 0.01  # A smaller lead is a draw, which the baseline wins because it is simpler.
_MOST_POINTS = 1_500


@dataclass(frozen=True, kw_only=True)
class Validation:
    """Errors are mean absolute ones, in `unit`, over all held-out rows.

    `actual`, `mlp` and `baseline` are those rows' values, thinned evenly where there are many. `coverage` is
    the share of them inside the winner's 90 % interval, where it gives one.
    """

    unit: str
    mlp_error: float
    baseline_error: float
    training_rows: int
    held_out_rows: int
    coverage: float | None = None
    actual: Numbers
    mlp: Numbers
    baseline: Numbers

    def __post_init__(self) -> None:
        for name in ("mlp_error", "baseline_error"):
            check_range(self, name, "An error", 0, 1e18)
        check_range(self, "coverage", "The coverage", 0, 1, optional=True)
        if not 0 < len(self.actual) == len(self.mlp) == len(self.baseline):
            raise InputError("actual, mlp and baseline must be lists of one length, and not empty.")

    @property
    def winner(self) -> Literal["mlp", "baseline"]:
        """The method that the predictor uses."""
        return "mlp" if self.mlp_error < (1 - WINNING_MARGIN) * self.baseline_error else "baseline"


def mean_error(predicted: Values, actual: Values) -> float:
    return round(float(np.abs(predicted - actual).mean()), 9)


def validated(unit: str, training_rows: int, *, actual: Values, mlp: Values, baseline: Values) -> Validation:
    shown = np.linspace(0, len(actual) - 1, min(len(actual), _MOST_POINTS)).round().astype(int)
    return Validation(
        unit=unit,
        mlp_error=mean_error(mlp, actual),
        baseline_error=mean_error(baseline, actual),
        training_rows=training_rows,
        held_out_rows=len(actual),
        actual=rounded(actual[shown]),
        mlp=rounded(mlp[shown]),
        baseline=rounded(baseline[shown]),
    )


def training_count(rows: int) -> int:
    """How many of the rows, the earliest, are trained on."""
    return round((1 - HELD_OUT) * rows)


def check_split(kept: Flags, count: int, least: int, what: str) -> int:
    """How many of the first `count` rows are kept. Raises if too few are left on either side."""
    check_enough(trained := int(kept[:count].sum()), training_count(least), f"{what} to train on")
    check_enough(int(kept[count:].sum()), (least - training_count(least)) // 2, f"{what} in the last fifth")
    return trained


def check_enough(count: int, least: int, what: str) -> None:
    if count < least:
        raise InputError(
            f"There is too little to learn from: it takes {least} {what}, and this has {count:,}. "
            "Export a longer history."
        )
