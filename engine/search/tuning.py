"""The search's parameters. They were set by factorial experiments on many kinds of day."""

from dataclasses import dataclass, field
from typing import NamedTuple


class StepTuning(NamedTuple):
    """What kernels read. Each value must keep its type, or they compile again."""

    mean_removed: float = 6.0
    longest_string: float = 5.5
    more_per_stop: float = 0.25  # that both grow by, for each stop of the mean route
    split_chance: float = 0.5  # that a string spares some stops in its middle
    split_growth: float = 0.6
    whole_route_chance: float = 0.02
    aim_chance: float = 0.7  # that one more stop competes to be the centre, again and again
    guided_chance: float = 0.5  # that a step's insertions are drawn to the guide's arcs
    bonus_weight: float = 0.3  # and by what share of their bonus
    retype_chance: float = 0.15
    trade_chance: float = 0.35  # that two ruined routes trade their ends
    divide_chance: float = 0.02  # that one hands its end to an idle vehicle
    reverse_chance: float = 0.08
    short_route: int = 20  # stops: a ruined route up to this long is tried at every position
    wide_chance: float = 0.01  # that a step tries every position of every route
    second_look_chance: float = 0.15  # that it does so for a stop that fits beside none of its candidates
    fresh_route_chance: float = 0.01
    keep_types_chance: float = 0.8  # the arcs know nothing of lateness or hurry, so must not always choose
    blink_chance: float = 0.01
    wild_chance: float = 0.05  # that a step skips many positions, to reach orders that greed never would
    careful_chance: float = 0.2  # that it checks breaks and traffic after each insertion, not just at its end
    trust: float = 0.7  # the share of a route's cost above its bound that a step may assume to stay
    trust_chance: float = 0.7
    feasible_share: float = 0.5  # of the steps, on which the price of overloading should leave none
    price_rate: float = 0.005  # at which that price follows, a step


@dataclass(frozen=True, kw_only=True)
class Tuning:
    """Temperatures and charges are in units of the best plan's cost per stop."""

    step: StepTuning = field(default_factory=StepTuning)
    candidates: int = 10  # a stop is tried behind this many likely others, and ahead of as many
    workers: int = 4  # the most, unless there are more threads
    lone_steps: float = 500.0  # per stop, that one worker needs in all; two need four times as many
    rounds: int = 40  # the fewest in a timed budget
    round_steps: int = 5_000  # of each worker, in an iteration that is counted
    first_share: float = 0.08  # of the stops, that a worker takes over from a leading plan on average
    last_share: float = 0.2
    hot: float = 0.45
    hotter_from: float = 18.0  # stops of the mean route: past that, `hot` grows with them
    warm: float = 0.055
    cold: float = 0.004
    squeeze_chance: float = 0.1
    overload_reach: float = 1.5  # the most that one route's overload may be charged
    over_toll: float = 0.08  # of the mean stop's load, added to any overload
    least_price: float = 0.7  # of an overload by the mean stop's load
    subproblem_stops: int = 220
    pool_margin: float = 0.03  # routes are pooled from plans within this share of the best one's cost
    combine_at: tuple[float, ...] = (0.5, 0.75, 0.93)  # of the budget; empty for no pool
    pool_share: float = 0.03  # of a timed budget, each time
    group_routes: int = 12  # that are replaced at once
    most_offered: int = 2_500  # routes in their place
    cover_work: int = 2_000_000  # about a hundredth of a second
