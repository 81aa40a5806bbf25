"""What a comparison's numbers say, in plain sentences."""

from engine.problem.plan import same_stops
from engine.problem.scenario import BASE
from engine.problem.words import counted
from engine.reports import wording
from engine.reports.comparison import rows, words
from engine.reports.comparison.words import gap, money_for, percent, quoted
from engine.reports.wording import Money, number
from engine.whatif.matching import new_legs, reassigned
from engine.whatif.results import Comparison, Outcome, TradeOff
from engine.whatif.scenario_routes import released

_NAMED_STOPS = 3
_WIDE_NOISE = 0.02
_KEEP = "No real gain: keep the routes."


def findings(comparison: Comparison) -> list[str]:
    """The few sentences that sum the comparison up."""
    sentences = [
        *on_scenarios(comparison),
        on_limits(comparison),
        on_the_base(comparison),
        on_exposure(comparison),
        on_trade_off(comparison),
        on_forecast(comparison),
    ]
    return [sentence for sentence in sentences if sentence]


def on_scenarios(comparison: Comparison) -> list[str]:
    """Which scenario costs most and which least, and which call for other routes."""
    money = money_for(comparison)
    outcomes = comparison.outcomes
    fair = [each for each in outcomes if same_stops(each.best, comparison.base) and not each.best.violations]
    felt = [each for each in fair if gap(money, each.best.total_cost, comparison.base.total_cost)]
    ranked = sorted(felt or fair[:1], key=lambda each: -each.best.total_cost)
    leads = (
        ("The dearest scenario, “{}”,", "The cheapest, “{}”,")
        if len(ranked) == len(outcomes) > 2
        else ("“{}”",) * 2
    )
    sentences = [
        f"{lead.format(each.name)} "
        f"{_against_base(comparison, each.best.total_cost)}{_chief_cause(each, money)}."
        for lead, each in zip(leads, (*ranked[:1], *ranked[1:][-1:]), strict=False)
    ]
    sentences += [
        f"“{each.name}”: {on_replanning(comparison, each)}"
        for each in outcomes
        if each.verdict in ("replan", "must_replan", "other_stops")
    ]
    sentences += [f"“{each.name}”: {told}" for each in outcomes if (told := _on_locks(comparison, each))]
    keep = [each for each in outcomes if each.verdict == "keep"]
    if keep and (comparison.noise or 0) > _WIDE_NOISE:
        sentences.append("The searches were too short to tell small gains from luck. Search longer.")
    if keep:
        everywhere = len(keep) == len(outcomes) > 1
        where = "In all of them" if everywhere else f"For {quoted([each.name for each in keep])}"
        sentences.append(f"{where}, re-planning {_small_gain(comparison, keep)}. {_KEEP}")
    return sentences


def _small_gain(comparison: Comparison, outcomes: list[Outcome]) -> str:
    money = money_for(comparison)
    if not any(outcome.gain for outcome in outcomes):
        return "finds nothing cheaper"
    most = max(gap(money, outcome.retuned.total_cost, outcome.best.total_cost) for outcome in outcomes)
    amount = (
        f"{'at most ' * (len(outcomes) > 1)}{money(most)}" if most else f"under {money(10**-money.digits)}"
    )
    return f"gains {amount}, within the noise of {money(comparison.noise_cost)}"


def _against_base(comparison: Comparison, cost: float) -> str:
    money = money_for(comparison)
    base = comparison.base.total_cost
    more = gap(money, cost, base)
    if more == 0:
        return "costs the same as the base"
    share = f" ({percent(cost / base - 1, sign=True)})" if base else ""
    return f"costs {money(abs(more))} {'more' if more > 0 else 'less'} than the base{share}"


def _chief_cause(outcome: Outcome, money: Money) -> str:
    felt = {cause: amount for cause, amount in outcome.causes.items() if round(amount, money.digits)}
    if len(felt) < 2:
        return ""
    return f"; the largest part is {words.cause(max(felt, key=lambda cause: abs(felt[cause]))).lower()}"


def story(comparison: Comparison, outcome: Outcome) -> str:
    """One scenario from the base's plan to its own: keeping, re-tuning and re-planning."""
    if outcome.day == comparison.day:
        return "This is the same as the base, so nothing changes."
    sentences = (
        _on_keeping(comparison, outcome),
        _on_retuning(comparison, outcome),
        on_replanning(comparison, outcome),
        _on_locks(comparison, outcome),
    )
    return " ".join(filter(None, sentences))


def _on_locks(comparison: Comparison, outcome: Outcome) -> str:
    """The locks that the scenario releases, and the vehicles whose pinned stops do not all fit."""
    freed = released(comparison.day, outcome.day)
    left_out = {left.id for left in outcome.best.unassigned}
    locks = outcome.day.locks if outcome.replanned else ()
    short = list(dict.fromkeys(lock.vehicle for lock in locks if left_out.intersection(lock.stop_ids)))
    told = [f"What is locked to {wording.listed(freed, 4)} cannot be kept there, and is released."]
    told = told * bool(freed) + [f"Not all the stops pinned to {wording.listed(short, 4)} fit."] * bool(short)
    return " ".join(told)


def _on_keeping(comparison: Comparison, outcome: Outcome) -> str:
    kept = outcome.kept
    if kept.violations:
        return f"The same plan {words.broken(len(kept.violations))} ({kept.violations[0].rstrip('.')})."
    late = comparison.base.stops_on_time - kept.stops_on_time
    lateness = f" and makes {counted(late, 'more stop')} late" if late > 0 else ""
    return f"The same plan {_against_base(comparison, kept.total_cost)}{lateness}."


def _on_retuning(comparison: Comparison, outcome: Outcome) -> str:
    money = money_for(comparison)
    retuned = outcome.retuned
    if retuned.violations:
        return "Re-tuning speeds and departures does not mend that."
    if outcome.kept.violations:
        cost = _against_base(comparison, retuned.total_cost)
        return f"With speeds and departures re-tuned it keeps them, and {cost}."
    saved = gap(money, outcome.kept.total_cost, retuned.total_cost)
    return f"Re-tuning speeds and departures saves {money(saved) if saved else 'nothing'}."


def on_replanning(comparison: Comparison, outcome: Outcome) -> str:
    """What re-planning gains for one scenario, and whether that is real."""
    money = money_for(comparison)
    best = outcome.best
    noise = comparison.noise_cost
    gain = gap(money, outcome.retuned.total_cost, best.total_cost)
    if outcome.verdict == "keep":
        return f"Re-planning {_small_gain(comparison, [outcome])}. {_KEEP}"
    if outcome.verdict == "replan":
        return (
            f"Re-planning saves {money(gain)}, more than the noise of {money(noise)}, "
            f"by {_route_changes(comparison, outcome)}."
        )
    if outcome.verdict == "must_replan":
        return (
            f"The base’s routes cannot keep the rules ({outcome.retuned.violations[0].rstrip('.')}), so they "
            f"must be re-planned. The day then {_against_base(comparison, best.total_cost)}."
        )
    return _on_other_stops(comparison, outcome) if outcome.verdict == "other_stops" else ""


def _route_changes(comparison: Comparison, outcome: Outcome) -> str:
    moved = reassigned(outcome.best, comparison.base)
    legs = new_legs(outcome.best, comparison.base)
    parts = [f"changing {counted(len(legs), 'leg')}"] * bool(legs)
    return wording.listed(parts + [f"giving {counted(len(moved), 'stop')} to another vehicle"] * bool(moved))


def _on_other_stops(comparison: Comparison, outcome: Outcome) -> str:
    labels = {stop.id: stop.label for stop in outcome.day.stops}
    before = comparison.base.unassigned
    stranded = [left for left in outcome.best.unassigned if left.id not in {each.id for each in before}]
    caveat = "Its cost cannot be compared with the base’s."
    more = outcome.best.stops_served - comparison.base.stops_served
    if not stranded:
        return f"Re-planned, it serves {counted(more, 'more stop')} than the base. {caveat}"
    if gained := more + len(stranded):
        caveat = f"It serves {counted(gained, 'stop')} that the base leaves out. {caveat}"
    names = [labels[left.id] for left in stranded[:_NAMED_STOPS]]
    names += [f"{len(stranded) - _NAMED_STOPS:,} more"] * (len(stranded) > _NAMED_STOPS)
    first = f"{names[0]}: " if len(stranded) > 1 else ""
    return (
        f"Even re-planned, it strands {counted(len(stranded), 'stop')} that the base serves: "
        f"{wording.listed(names)}. {first}{stranded[0].reason} {caveat}"
    )


def on_limits(comparison: Comparison) -> str:
    """What the costs leave out: stops that the base does not serve, and wind where legs have no heading."""
    left_out = len(comparison.base.unassigned)
    day = comparison.day
    told = [f"The base leaves {left_out:,} of its {day.order_count:,} stops unserved."] * bool(left_out)
    if not day.has_coordinates:
        told.append("Wind has no effect here, because without coordinates no leg has a heading.")
    return " ".join(told)


def on_the_base(comparison: Comparison) -> str:
    """Says so where the figures rest on other routes than those that were given."""
    given = comparison.given
    base = comparison.base
    money = money_for(comparison)
    if given is None or not (new_legs(base, given) or reassigned(base, given) or new_legs(given, base)):
        return ""
    if given.violations:
        how = "keep the rules, which the plan as it stood does not"
    elif not same_stops(given, base) and base.stops_served <= given.stops_served:
        how = "serve stops of higher priority than the plan as it stood"
    elif not same_stops(given, base):
        how = f"serve {base.stops_served:,} stops, where the plan as it stood serves {given.stops_served:,}"
    else:
        how = f"cost {money(gap(money, given.total_cost, base.total_cost))} less than the plan as it stood"
    return f"The searches also found routes for the base that {how}. Every figure here starts from those."


def on_noise(comparison: Comparison) -> str:
    """Where the noise band comes from."""
    costs = comparison.repeat_costs
    money = money_for(comparison)
    if comparison.noise is None:
        return "The noise has not been measured yet."
    cheaper = gap(money, min(costs), comparison.base.total_cost) > 0
    base = " The base is cheaper still, being the best of far more searching." if cheaper else ""
    wide = comparison.noise > _WIDE_NOISE
    advice = " That is wide enough to hide a real gain: search longer to narrow it." if wide else ""
    spread = gap(money, max(costs), min(costs))
    found = f"from {money(min(costs))} to {money(max(costs))}" if spread else f"{money(costs[0])} each time"
    floor = (
        ", the least that is ever assumed" if comparison.noise_cost > max(costs) - min(costs) + 1e-6 else ""
    )
    return (
        f"{len(costs)} searches of the unchanged day, each from scratch, gave {found}. A gain under "
        f"{money(comparison.noise_cost)} ({percent(comparison.noise)}{floor}) could be luck.{base}{advice}"
    )


def on_exposure(comparison: Comparison) -> str:
    """What moves the cost most: of everything, and of the weather and roads."""
    day = comparison.day
    money = money_for(comparison)
    swings = comparison.exposure.swings
    weather = next(swing for swing in swings if hasattr(day.conditions, swing.field))
    told = []
    for swing, lead in {weather: "Of weather and roads, the", swings[0]: "The"}.items():
        low, high = (words.setting(day, swing.field, value) for value in swing.values)
        span = (
            f"a wind {low} and one {high}"
            if swing.field == "wind_from_deg"
            else f"{low} and {high}{words.paid_for(swing.field)}"
        )
        if moved := abs(gap(money, *swing.costs)):
            name = words.FIELDS[swing.field].lower()
            told.append(
                f"{lead} {name} matters most: the day’s cost differs by {money(moved)} between {span}."
            )
    return " ".join(reversed(told))


def on_trade_off(comparison: Comparison) -> str:
    """What the first and the last cut in CO₂e cost."""
    curve = comparison.trade_off
    money = money_for(comparison)
    if len(curve) < 2:
        return "No plan was found that emits less CO₂e than the cheapest one." if curve else ""
    cheapest = curve[0]
    whole = Money(money.currency)
    cuts = []
    for lead, point in (("Cutting CO₂e by", curve[len(curve) // 2]), ("The deepest cut of", curve[-1])):
        avoided_kg = cheapest.plan.co2e_kg - point.plan.co2e_kg
        cuts.append(
            f"{lead} {number(avoided_kg, int(avoided_kg < 10))} kg "
            f"({percent(avoided_kg / cheapest.plan.co2e_kg)}) adds "
            f"{money(gap(money, point.cost, cheapest.cost))} to the day, which is "
            f"{whole(point.per_tonne_avoided or 0)} for each tonne avoided."
        )
    return " ".join(cuts[: len(curve) - 1])


def on_point(comparison: Comparison, point: TradeOff) -> str:
    """How one plan on the curve was found, and how it differs from the base's."""
    whole = Money(comparison.day.prices.currency)
    legs = len(new_legs(point.plan, comparison.base))
    routes = f"{counted(legs, 'leg')} not the base’s" if legs else "the base’s legs"
    told = f"The best at a carbon price of {whole(point.carbon_per_tonne)} a tonne, with {routes}."
    if point.per_tonne_avoided is None:
        return told
    return f"{told} The tonnes that it avoids cost {whole(point.per_tonne_avoided)} each on average."


def on_forecast(comparison: Comparison) -> str:
    """Which routes are cheapest on average, and what they risk."""
    bets = comparison.forecast
    money = money_for(comparison)
    if not bets:
        return ""
    best = bets[0]
    if best.expected_cost is None:
        return (
            "No one set of routes keeps the rules and serves the same stops in every likely scenario, so "
            "none has a cost on average. Plan once you know which it will be."
        )
    base = next(bet for bet in bets if BASE in bet.candidate.planned_for)
    whose = "the base’s routes" if best is base else f"the routes for {quoted([*best.candidate.planned_for])}"
    likely = [at for at, share in enumerate(comparison.shares) if share]
    regret, where = max((rows.shown_regret(money, best, at) or 0.0, comparison.names[at]) for at in likely)
    odds = wording.listed(
        [f"{100 * comparison.shares[at]:.3g} % for “{comparison.names[at]}”" for at in likely]
    )
    risk = "No other routes would do better in any likely scenario."
    if regret:
        risk = f"At worst, in “{where}”, they cost {money(regret)} more than the best routes there."
    told = (
        f"With likelihoods of {odds}, {whose} are cheapest, at {money(best.expected_cost)} on average. {risk}"
    )
    if best is base or base.expected_cost is None:
        return told
    lead = money(gap(money, base.expected_cost, best.expected_cost))
    if base.expected_cost - best.expected_cost > comparison.noise_cost:
        return f"{told} They beat the base’s routes by {lead}, more than the noise."
    return f"{told} Their lead of {lead} over the base’s is within the noise. {_KEEP}"
