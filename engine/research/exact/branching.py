"""Solving the model, one number of vehicles at a time.

The relaxation gains most from using a fraction of a vehicle, and HiGHS is slow to branch on that. So once its
root has been tried whole, each number is solved apart, the most promising first.
"""

import math
from collections.abc import Sequence
from typing import Any

import highspy
import numpy as np

from engine.compiler.records import Floats
from engine.model.tours import Tour
from engine.research.exact.formulation import Link
from engine.research.exact.program import Program, total
from engine.search.budget import StoppedBy
from engine.search.method import PreparedDay

_GAP = 1e-6
_PROBING = 1 << 15  # among the rules of presolve. It takes long here, and finds little
_MOST_NODES = 2**31 - 1
_Status = highspy.HighsModelStatus
_NO_BETTER_PLAN = (_Status.kInfeasible, _Status.kUnboundedOrInfeasible, _Status.kObjectiveBound)


class Branching:
    """`cost` is that of the best plan, which the incumbent holds. It is infinite until there is one."""

    def __init__(self, prepared: PreparedDay, program: Program, links: Sequence[Link], bound: float) -> None:
        self._prepared = prepared
        self._program = program
        self._links = links
        self.cost = math.inf
        self.bound = bound
        depots = prepared.model.vehicles["depot"]
        self._vehicles = total(
            link.driven for link in links if link.arc.origin == depots[link.arc.vehicle_type]
        )
        program.set_options(mip_rel_gap=_GAP, mip_detect_symmetry=False, presolve_rule_off=_PROBING)
        program.highs.cbMipImprovingSolution.subscribe(self._on_plan)

    def run(self) -> StoppedBy:
        """The program's relaxation must just have been solved."""
        program = self._program
        fewer = math.floor(program.values()[self._vehicles.columns].sum())
        self.bound = max(self.bound, self._branch(most_nodes=1))
        if self._settles(self.bound) or self._prepared.budget.stopped_by():
            return self._finish()
        row = program.add_row(self._vehicles)

        def relaxed(count: int) -> float:
            program.highs.changeRowBounds(row, count, count)
            status = program.run(whole=False)
            if status == _Status.kOptimal:
                return float(program.highs.getInfo().objective_function_value)
            return math.inf if status in _NO_BETTER_PLAN else self.bound

        # The relaxation is convex in the number, so each of these also bounds all numbers beyond it.
        cases = [(relaxed(fewer), fewer, -1), (relaxed(fewer + 1), fewer + 1, 1)]
        least = math.inf
        while not (self._settles(min(cases)[0]) or self._prepared.budget.stopped_by()):
            cases.sort()
            bound, count, step = cases[0]
            program.highs.changeRowBounds(row, count, count)
            least = min(least, max(bound, self._branch(_MOST_NODES)))
            cases[0] = max(bound, relaxed(count + step)), count + step, step
        self.bound = max(self.bound, min(least, min(cases)[0]))
        return self._finish()

    def _finish(self) -> StoppedBy:
        self.bound = min(self.bound, self.cost)
        return "proof" if self._settles(self.bound) else self._prepared.budget.stopped_by() or "time"

    def _settles(self, bound: float) -> bool:
        """Twice the gap, so that what HiGHS calls solved is."""
        return bound >= self.cost * (1 - 2 * _GAP) - 2 * _GAP

    def _branch(self, most_nodes: int) -> float:
        """Look for a better plan. Returns what none that is left to find costs less than."""
        program = self._program
        budget = self._prepared.budget
        highs = self._program.highs
        if budget.most_iterations is not None:
            most_nodes = min(most_nodes, int(budget.most_iterations - budget.iterations))
        program.set_options(mip_max_nodes=most_nodes, objective_bound=self.cost)
        status = program.run(whole=True)
        info = highs.getInfo()
        program.set_options(objective_bound=math.inf)
        budget.add_iterations(max(0, info.mip_node_count))
        if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
            self._offer(info.objective_function_value, program.values())
        if status in _NO_BETTER_PLAN:
            return math.inf
        if status not in (_Status.kOptimal, _Status.kSolutionLimit, _Status.kTimeLimit, _Status.kInterrupt):
            raise RuntimeError(f"HiGHS could not solve the exact model: {highs.modelStatusToString(status)}.")
        return float(info.mip_dual_bound) if math.isfinite(info.mip_dual_bound) else 0.0

    def _on_plan(self, event: Any) -> None:
        self._offer(event.data_out.objective_function_value, np.array(event.data_out.mip_solution))

    def _offer(self, cost: float, values: Floats) -> None:
        if cost >= self.cost:
            return
        driven = [link.arc for link in self._links if values[link.driven.columns[0]] > 0.5]
        following = {arc.origin: arc.destination for arc in driven}
        tours = []
        for arc in driven:
            if arc.origin == self._prepared.model.vehicles["depot"][arc.vehicle_type]:
                stops = [arc.destination]
                while following[stops[-1]] != arc.origin:
                    stops.append(following[stops[-1]])
                tours.append(Tour(arc.vehicle_type, tuple(stops)))
        self._prepared.incumbent.replace(tuple(tours))
        self.cost = cost
