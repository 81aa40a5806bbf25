"""The cost model of docs/reference/cost-model.md in slow, plain Python, to check the engine against.

It shares the engine's data classes and nothing else: no formula and no constant. Keep it that way. The one
figure that a replay is handed is the cruise speed of its return trips.
"""

from tests.reference.brute_force import best_plan
from tests.reference.checker import problems
from tests.reference.roads import road_between
from tests.reference.schedules import best_schedule
from tests.reference.trips import Trip

__all__ = ["Trip", "best_plan", "best_schedule", "problems", "road_between"]
