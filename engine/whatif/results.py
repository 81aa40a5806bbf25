"""What a comparison finds."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Real
from typing import Literal

from engine.problem.checks import InputError
from engine.problem.day import Day
from engine.problem.plan import Plan, SearchReport
from engine.problem.scenario import BASE
from engine.whatif.exposure import Exposure, exposure_of

LEAST_NOISE = 0.001  # of the cost: how near the scheduler is held to the best timetable
_SUM_SLACK = 0.011  # so that three thirds may be written 0.33

Verdict = Literal["unsearched", "keep", "replan", "must_replan", "other_stops"]


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """One scenario's three figures.

    `kept` is the base's routes at the base's departures and speeds, `retuned` the same routes with those
    chosen anew, and `replanned` the best routes found, or None before any search. `causes` splits `kept`'s
    cost less the base's. Of `searches` from the base's routes, `changes` found better ones. `f` is the
    best plan's relative change in cost from the base, or None where they serve different stops.
    """

    name: str
    day: Day
    kept: Plan
    retuned: Plan
    replanned: Plan | None
    causes: dict[str, float]
    verdict: Verdict
    f: float | None
    searches: int
    changes: int

    @property
    def best(self) -> Plan:
        """The re-planned routes, or the re-tuned ones until there are any."""
        return self.replanned or self.retuned

    @property
    def gain(self) -> float | None:
        """What re-planning saves over re-tuning, where both keep the rules and serve the same stops."""
        comparable = self.verdict in ("keep", "replan")
        return self.retuned.total_cost - self.best.total_cost if comparable else None

    @property
    def p(self) -> float | None:
        """The share of searches in which the best routes changed."""
        return self.changes / self.searches if self.searches else None


@dataclass(frozen=True, kw_only=True, slots=True)
class TradeOff:
    """A plan on the curve of cost against CO2e, found at a price of `carbon_per_tonne`.

    `plan` is priced at the base's prices, and `cost` is its total without any carbon charge.
    `per_tonne_avoided` is against the curve's cheapest plan, for which it is None.
    """

    carbon_per_tonne: float
    plan: Plan
    cost: float
    per_tonne_avoided: float | None


@dataclass(frozen=True, kw_only=True, slots=True)
class Candidate:
    """The best routes for the scenarios `planned_for`, re-tuned and priced under the base and each one.

    A cost is None where the routes break a rule, or serve other stops than the best ones there.
    """

    planned_for: tuple[str, ...]
    costs: tuple[float | None, ...]


@dataclass(frozen=True, kw_only=True, slots=True)
class Bet:
    """A candidate's cost on average, None if it fails in a likely scenario, and its regret in each."""

    candidate: Candidate
    expected_cost: float | None
    regrets: tuple[float | None, ...]


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """The base and its scenarios. docs/reference/comparisons.md explains each figure.

    `noise` is the share of the cost within which searches of the unchanged day differ; `repeat_costs` are
    their costs. `control` is the base as a scenario of itself. `given` is the plan that was passed in,
    priced on the base day. `likelihoods` are by name, the base's under `Base`; `dataclasses.replace` changes
    them with no new search.
    """

    day: Day
    base: Plan
    given: Plan | None
    control: Outcome
    outcomes: tuple[Outcome, ...]
    noise: float | None = None
    repeat_costs: tuple[float, ...] = ()
    trade_off: tuple[TradeOff, ...] = ()
    candidates: tuple[Candidate, ...] = ()
    likelihoods: Mapping[str, float] = field(default_factory=dict)
    search: SearchReport | None = None

    def __post_init__(self) -> None:
        shares_of(self.likelihoods, self.names)

    @property
    def names(self) -> tuple[str, ...]:
        """The base's and the scenarios', in the order of a candidate's costs."""
        return (BASE, *(outcome.name for outcome in self.outcomes))

    @property
    def shares(self) -> tuple[float, ...]:
        """The likelihood of each of `names`, or nothing where none is given."""
        return shares_of(self.likelihoods, self.names)

    @property
    def noise_cost(self) -> float:
        """The gain, in money, that re-planning must exceed to count as real."""
        return (self.noise or LEAST_NOISE) * self.base.total_cost

    @cached_property
    def exposure(self) -> Exposure:
        """The base plan's cost across conditions and prices. It is worked out when first asked for."""
        return exposure_of(self.day, self.base)

    @property
    def forecast(self) -> tuple[Bet, ...]:
        """The candidates under the likelihoods, cheapest on average first."""
        shares = self.shares
        columns = zip(*(candidate.costs for candidate in self.candidates), strict=True)
        least = [min((cost for cost in column if cost is not None), default=0.0) for column in columns]

        def bet(candidate: Candidate) -> Bet:
            likely = [(share, cost) for share, cost in zip(shares, candidate.costs, strict=True) if share]
            parts = [share * cost for share, cost in likely if cost is not None]
            return Bet(
                candidate=candidate,
                expected_cost=math.fsum(parts) if len(parts) == len(likely) else None,
                regrets=tuple(
                    None if cost is None else cost - best
                    for cost, best in zip(candidate.costs, least, strict=True)
                ),
            )

        bets = map(bet, self.candidates) if shares else ()
        return tuple(sorted(bets, key=lambda bet: (bet.expected_cost is None, bet.expected_cost)))


def shares_of(likelihoods: Mapping[str, float], names: Sequence[str]) -> tuple[float, ...]:
    """The likelihood of each name, in any case. Any that are given must sum to one."""
    known = [name.casefold() for name in names]
    shares = [0.0] * len(names)
    for name, share in likelihoods.items():
        if str(name).casefold() not in known:
            listed = ", ".join(f'"{name}"' for name in names)
            raise InputError(f'There is a likelihood for "{name}", which is not one of {listed}.')
        if isinstance(share, bool) or not isinstance(share, Real) or not 0 <= float(share) <= 1:
            raise InputError(f'The likelihood of "{name}" must be from 0 to 1 (100 %), not {share!r}.')
        shares[known.index(name.casefold())] += float(share)
    total = math.fsum(shares)
    if likelihoods and abs(total - 1) > _SUM_SLACK:
        raise InputError(
            f"The likelihoods add up to {100 * total:.4g} %, and must add up to 100 %. "
            "The base can have one too, and what has none counts as 0.",
            field="likelihoods",
        )
    return tuple(share / total for share in shares) if likelihoods else ()
