"""Greenhaul's engine: plans the routes, departure times and speeds that cost least in fuel and wages.

import engine
plan = engine.solve(engine.read_day("stops.csv"), seconds=10)
print(plan.total_cost)

The names in `__all__` are the public API. Everything in the subpackages may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from engine.problem.checks import InputError
from engine.problem.day import Day
from engine.problem.fleet import PRESETS, PhysicalFuel, PublishedFuel, VehicleType
from engine.problem.fuel_correction import FuelCorrection
from engine.problem.itinerary import Itinerary
from engine.problem.legs import GivenLeg, LegTable
from engine.problem.locks import Lock
from engine.problem.plan import Break, Costs, FuelByCause, Leg, Plan, Route, SearchReport, Unassigned
from engine.problem.progress import Progress
from engine.problem.scenario import Scenario
from engine.problem.settings import SURFACES, Conditions, Prices, Rules, SurfaceFactors, TrafficPeriod
from engine.problem.simulation import Simulation
from engine.problem.stops import Stop

__all__ = [
    "PRESETS",
    "SURFACES",
    "Break",
    "Comparison",
    "Conditions",
    "Costs",
    "Day",
    "FuelByCause",
    "FuelCorrection",
    "GivenLeg",
    "InputError",
    "Itinerary",
    "Leg",
    "LegTable",
    "Lock",
    "Outcome",
    "PhysicalFuel",
    "Plan",
    "Predictor",
    "Prices",
    "Progress",
    "PublishedFuel",
    "Route",
    "Rules",
    "Saved",
    "Savings",
    "Scenario",
    "SearchReport",
    "Simulation",
    "Stop",
    "Study",
    "SurfaceFactors",
    "TrafficPeriod",
    "Unassigned",
    "VehicleType",
    "check_locks",
    "compare",
    "export",
    "fit_in",
    "learn",
    "plan_to_json",
    "price",
    "read_day",
    "read_predictor",
    "read_routes",
    "read_saved",
    "report",
    "save",
    "savings",
    "sensitivity",
    "simulate",
    "solve",
    "study",
]

if TYPE_CHECKING:
    from engine.editing.fitting import fit_in
    from engine.files.day_reader import read_day
    from engine.files.plans.as_json import plan_to_json
    from engine.files.plans.reader import read_routes
    from engine.learning.predictor import Predictor, read_predictor
    from engine.learning.training import learn
    from engine.pricing.given_routes import price
    from engine.pricing.locks import check_locks
    from engine.pricing.simulation import simulate
    from engine.reports.comparison import report
    from engine.reports.exports import export
    from engine.research.studies.design import Study
    from engine.research.studies.study import study
    from engine.solver import solve
    from engine.store.scenarios import Saved, read_saved, save
    from engine.whatif.compare import compare
    from engine.whatif.results import Comparison, Outcome
    from engine.whatif.savings import Savings, savings
    from engine.whatif.sensitivity import sensitivity
else:
    # Importing Numba takes a second, which `greenhaul --help` and a bad file's message should not wait for.
    _HOMES = {
        "check_locks": "pricing.locks",
        "price": "pricing.given_routes",
        "simulate": "pricing.simulation",
        "fit_in": "editing.fitting",
        "plan_to_json": "files.plans.as_json",
        "read_day": "files.day_reader",
        "read_routes": "files.plans.reader",
        "Predictor": "learning.predictor",
        "read_predictor": "learning.predictor",
        "learn": "learning.training",
        "report": "reports.comparison",
        "export": "reports.exports",
        "Saved": "store.scenarios",
        "read_saved": "store.scenarios",
        "save": "store.scenarios",
        "solve": "solver",
        "Study": "research.studies.design",
        "study": "research.studies.study",
        "compare": "whatif.compare",
        "Comparison": "whatif.results",
        "Outcome": "whatif.results",
        "Savings": "whatif.savings",
        "savings": "whatif.savings",
        "sensitivity": "whatif.sensitivity",
    }

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module 'engine' has no attribute {name!r}")
        return getattr(import_module(f"engine.{_HOMES[name]}"), name)

    def __dir__():
        return __all__
