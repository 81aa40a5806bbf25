"""The table of planning methods, and the check that a method covers a day."""

from collections.abc import Callable

from engine.problem import features
from engine.problem.checks import InputError, check_choice
from engine.problem.day import Day
from engine.problem.features import Features
from engine.search.method import Method, refusal
from engine.search.run import GUIDED_SEARCH, UNGUIDED_SEARCH

# The research methods are imported on first use, so that a default solve does not wait for SciPy's graphs.


def _textbook_gwo() -> Method:
    from engine.research.baselines.method import TEXTBOOK_GWO

    return TEXTBOOK_GWO


def _pso() -> Method:
    from engine.research.baselines.method import PSO

    return PSO


def _mlp_alone() -> Method:
    from engine.research.baselines.method import MLP_ALONE

    return MLP_ALONE


def _exact() -> Method:
    from engine.research.exact.method import EXACT

    return EXACT


METHODS: dict[str, Callable[[], Method]] = {
    "gwo-mlp": lambda: GUIDED_SEARCH,
    "gwo": lambda: UNGUIDED_SEARCH,
    "gwo-keys": _textbook_gwo,
    "pso": _pso,
    "mlp": _mlp_alone,
    "exact": _exact,
}

_REMEDIES = {features.STREET_MAP: "Plan on straight lines or a legs table."}


def method_named(name: str) -> Method:
    """Raises InputError, listing the methods, for any other name."""
    check_choice(name, "method", "method", METHODS)
    return METHODS[name]()


def check_covers(name: str, day: Day, used: Features) -> None:
    """Raise InputError unless the method takes a day of this size with these features."""
    method = method_named(name)
    lacking = frozenset() if method.supports == "everything" else used - method.supports
    if features.UNCERTAIN_DEMAND in lacking:
        raise InputError(
            f'The method "{name}" does not cover uncertain demand. Take the spreads out, or use gwo-mlp.',
            field="method",
        )
    if len(day.stops) > method.most_stops:
        raise refusal(name, f"takes up to {method.most_stops} stops, and this day has {len(day.stops):,}.")
    if lacking:
        first = features.in_order(lacking)[0]
        remedy = _REMEDIES.get(first, "Plan without it.")
        raise refusal(name, f"does not cover {first.words}. {remedy}")
