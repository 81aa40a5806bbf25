"""A plan's saving against the baseline, as a sentence."""

from engine import Plan, Savings
from engine.problem.words import counted
from engine.reports.wording import Money

BASELINE = "the shortest-distance plan with the same fleet and rules, driven at the speed limit"
_NOTABLE_CHARGES = 0.1  # of the saving: early and late charges are named from this share


def saving(plan: Plan, savings: Savings, money: Money) -> tuple[str, str]:
    """The comparison with the baseline: the finding, and the rest of its sentence."""
    baseline = savings.baseline
    if not savings.comparable:
        return "No fair comparison", (
            f"with the baseline, {BASELINE}: it serves {counted(baseline.stops_served, 'stop')} "
            f"and this plan {plan.stops_served:,}, and they are not the same ones."
        )
    # Rounded first, so that the parts as shown add up to the whole as shown.
    theirs = round(baseline.total_cost, money.digits)
    ours = round(plan.total_cost, money.digits)
    total = round(theirs - ours, money.digits)
    speeds = round(savings.from_speeds, money.digits)
    routes = round(total - speeds, money.digits)
    share = f" ({abs(savings.total) / baseline.total_cost * 100:.1f} %)" if baseline.total_cost else ""
    if total > 0:
        finding = f"Saves {money(total)}{share}"
        link = "against"
    elif total < 0:
        finding = f"Costs {money(-total)}{share} more"
        link = "than"
    else:
        finding = "Costs the same"
        link = "as"

    def part(name: str, amount: float) -> str:
        if amount == 0:
            return f"{name} make no difference"
        return f"{name} save {money(amount)}" if amount > 0 else f"{name} cost {money(-amount)} more"

    rest = f"{link} the baseline, {BASELINE}:\n{part('speeds and timing', speeds)}, {part('routes', routes)}."
    charges = round(savings.in_penalties, money.digits)
    if charges and abs(charges) >= _NOTABLE_CHARGES * abs(total):
        name = "early and late charges" if plan.cost.early or baseline.cost.early else "late charges"
        if charges < 0:
            rest += f" That is after {money(-charges)} more in {name}."
        elif charges <= total:
            rest += f" Avoided {name} make up {money(charges)} of the saving."
        else:
            without = money(charges - total)
            rest += f" It avoids {money(charges)} in {name}; without them it costs {without} more."
    return finding, rest
