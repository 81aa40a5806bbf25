"""A mixed-integer program, gathered in Python and handed to HiGHS in bulk."""

import math
from collections.abc import Iterable, Sequence
from concurrent.futures import wait
from typing import Any

import highspy
import numpy as np
from scipy.sparse import csr_array

from engine.compiler.records import Floats
from engine.search.method import PreparedDay

_POLL_S = 0.25
_SMALLEST = 1e-9  # HiGHS would drop a smaller coefficient, with a warning


class Sum:
    """Variables, by their numbers, with weights. A variable may come more than once."""

    __slots__ = ("columns", "weights")
    __array_ufunc__ = None  # so that a NumPy number on the left leaves the product to this class

    def __init__(self, columns: list[int], weights: list[float]) -> None:
        self.columns = columns
        self.weights = weights

    def __add__(self, other: "Sum") -> "Sum":
        return Sum(self.columns + other.columns, self.weights + other.weights)

    def __sub__(self, other: "Sum") -> "Sum":
        return self + -1.0 * other

    def __rmul__(self, factor: float) -> "Sum":
        factor = float(factor)
        return Sum(self.columns, [factor * weight for weight in self.weights])


def total(parts: Iterable[Sum]) -> Sum:
    result = Sum([], [])
    for part in parts:
        result.columns += part.columns
        result.weights += part.weights
    return result


def weighted(weights: Sequence[float], parts: Sequence[Sum]) -> Sum:
    return total(weight * part for weight, part in zip(weights, parts, strict=True))


class Program:
    """Minimises what is paid, over variables that are not negative."""

    def __init__(self, prepared: PreparedDay) -> None:
        self._prepared = prepared
        self._upper: list[float] = []
        self._whole: list[int] = []
        self._costs: list[Sum] = []
        self._rows: list[tuple[Sum, float, float]] = []
        self.highs = highspy.Highs()  # type: ignore[no-untyped-call]
        self.set_options(output_flag=False, threads=1, random_seed=prepared.options.seed % 2**31)
        for callback in (self.highs.cbSimplexInterrupt, self.highs.cbMipInterrupt):
            callback.subscribe(self._heed_stop)
        self._abandoned = False

    def set_options(self, **options: Any) -> None:
        for name, value in options.items():
            self.highs.setOptionValue(name, value)

    def variable(self, most: float = math.inf, *, whole: bool = False) -> Sum:
        if most == 0:
            return total(())
        if whole:
            self._whole.append(len(self._upper))
        self._upper.append(float(most))
        return Sum([len(self._upper) - 1], [1.0])

    def pay(self, cost: Sum) -> None:
        self._costs.append(cost)

    def require(self, amount: Sum, least: float = 0.0, most: float = math.inf) -> None:
        self._rows.append((amount, least, most))

    def add_row(self, amount: Sum) -> int:
        """The number of a new row, whose bounds are yet to be set."""
        self.require(amount)
        self._hand_over()
        return int(self.highs.getNumRow()) - 1

    def run(self, *, whole: bool) -> highspy.HighsModelStatus:
        """Solve it, or its linear relaxation, within the budget. Rows may be added between runs."""
        self._hand_over()
        self.set_options(solve_relaxation=not whole)
        if whole:
            self.highs.clearSolver()  # or it would try to complete the relaxation's solution first
        # Its clock runs on from one linear program to the next.
        spent_s = 0.0 if whole else self.highs.getRunTime()
        self.set_options(time_limit=spent_s + self._prepared.budget.seconds_left)
        running = self._prepared.threads.submit(self.highs.run)
        try:
            while wait([running], _POLL_S).not_done:
                self._prepared.report_search()
        except BaseException:
            self._abandoned = True
            raise
        running.result()
        return self.highs.getModelStatus()

    def values(self) -> Floats:
        return np.array(self.highs.getSolution().col_value)

    def _heed_stop(self, event: Any) -> None:
        if self._abandoned or self._prepared.budget.interrupted():
            event.interrupt()

    def _hand_over(self) -> None:
        count = len(self._upper)
        if self.highs.getNumCol() == 0:
            cost = total(self._costs)
            self.highs.addVars(count, np.zeros(count), np.array(self._upper))
            costs = np.bincount(cost.columns, cost.weights, count).astype(np.float64)
            self.highs.changeColsCost(count, np.arange(count, dtype=np.int32), costs)
            kinds = np.full(len(self._whole), highspy.HighsVarType.kInteger, dtype=np.uint8)
            self.highs.changeColsIntegrality(len(kinds), np.array(self._whole, dtype=np.int32), kinds)
        if not self._rows:
            return
        amounts, least, most = zip(*self._rows, strict=True)
        entries = total(amounts)
        rows = np.repeat(np.arange(len(amounts)), [len(amount.columns) for amount in amounts])
        matrix = csr_array((entries.weights, (rows, entries.columns)), shape=(len(amounts), count))
        matrix.data[np.abs(matrix.data) <= _SMALLEST] = 0.0
        matrix.eliminate_zeros()
        lower, upper = np.array([least, most], dtype=np.float64)
        self.highs.addRows(
            len(amounts), lower, upper, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
        )
        self._rows.clear()
