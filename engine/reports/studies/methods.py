"""The methods study in words and tables."""

from collections.abc import Iterator, Mapping
from typing import Any

from engine.problem.words import counted
from engine.reports.studies.sheet import NONE, Plot, Point, Sheet, Table, amount, budget, percent, sample
from engine.research.studies.design import EXACT_TIMES, Study
from engine.research.studies.methods import LARGE_STOPS

_NAMES = {"gwo-mlp": "GWO-MLP", "pso": "PSO", "gwo-keys": "Textbook GWO", "mlp": "MLP alone"}
_RIVALS = ("pso", "gwo-keys", "mlp")
_PAPER_S_PSO = (0.05, 0.08)
_PAPER_S_MLP = {"fuel": 0.12, "wages": 0.10}


def sheet(study: Study) -> Sheet:
    days = study.figures["days"]
    about = (
        f"{sample(study)}. A search has {budget(study)} on one thread, and the exact "
        f"model {EXACT_TIMES} times "
        "that. The MLP alone makes one pass. The paper’s own days are not available."
    )
    series = {
        _NAMES[rival]: [
            Point(day["day"], -gap) for day in days if (gap := _over(day, "gwo-mlp", rival)) is not None
        ]
        for rival in _RIVALS
    }
    remark = "As a share of each rival’s cost. GWO-MLP is Greenhaul’s own search."
    plot = Plot("What GWO-MLP saves", remark, "bars", series)
    tables = [_costs(days), *_exact(days), *(_part(days, part) for part in ("fuel", "wages", "seconds"))]
    findings = [*_claims(study.figures["claims"]), *_remarks(days)]
    return Sheet("The methods side by side", about, findings, [plot], tables)


def _of(day: Mapping[str, Any], method: str, name: str = "cost") -> Any:
    return day["methods"].get(method, {}).get(name)


def _over(day: Mapping[str, Any], method: str, other: str) -> float | None:
    cost = _of(day, method)
    theirs = _of(day, other)
    return cost / theirs - 1 if cost and theirs else None


def _found(claim: Mapping[str, float], digits: int = 1) -> str:
    size = percent(abs(claim["mean"]), digits)
    direction = "less" if claim["mean"] < 0 else "more"
    text = "the same" if size == percent(0, digits) else f"{size} {direction}"
    least, most = (percent(claim[end], digits, "+") for end in ("least", "most"))
    return f"{text} on {counted(int(claim['days']), 'day')}" + (
        f" ({least} to {most})" if least != most else ""
    )


def _claims(claims: Mapping[str, Any]) -> Iterator[str]:
    paper = "The paper: at most 2 % above the exact model."
    if exact := claims["exact"]:
        verdict = "holds" if exact["most"] <= 0.02 else "does not hold"
        yield f"{paper} Here that {verdict}: where the model has a proof, GWO-MLP costs {_found(exact, 2)}."
    else:
        yield f"{paper} Here there is no proof to compare with, so this is not tested."
    yield from _against_pso(claims["pso"], claims["pso_larger"])
    paper = "The paper: 12 % less fuel and 10 % less wages than the MLP alone, on large days."
    found = {part: claims[key] for part in _PAPER_S_MLP if claims[key := f"mlp_{part}"]}
    if not found:
        yield f"{paper} Here this is not tested."
        return
    holds = all(-claim["mean"] >= _PAPER_S_MLP[part] for part, claim in found.items())
    verdict = "that holds" if holds else "that does not hold in full"
    if claims["mlp_from_stops"] < LARGE_STOPS:
        verdict = "no day is large enough to test that"
    parts = "; ".join(f"{part} {_found(claim)}" for part, claim in found.items())
    yield f"{paper} Here {verdict}. From {claims['mlp_from_stops']} stops up: {parts}."


def _against_pso(small: Mapping[str, float] | None, larger: Mapping[str, float] | None) -> Iterator[str]:
    paper = "The paper: 5 to 8 % below PSO, on days of up to 30 stops."
    least, most = _PAPER_S_PSO
    if small is None:
        yield f"{paper} Here this is not tested."
    else:
        lead = -small["mean"]
        if lead < least:
            verdict = "the lead is smaller"
        elif lead > most:
            verdict = "the lead is larger"
        else:
            verdict = "that holds"
        yield f"{paper} Here {verdict}: GWO-MLP costs {_found(small)}."
    if larger:
        yield (
            f"Above 30 stops it costs {_found(larger)}. This PSO is the textbook one, with no local search, "
            "and falls behind quickly on larger days in a short time."
        )


def _remarks(days: list[dict[str, Any]]) -> Iterator[str]:
    for day in days:
        for method, own in day["methods"].items():
            if "refused" in own:
                yield f"{day['day']}: {own['refused']}"
            elif own["short"] and method != "exact":
                yield (
                    f"{day['day']}: {_NAMES[method]} served fewer stops than the best in {own['short']} of "
                    f"{counted(own['runs'], 'run')}, which are in no mean."
                )


def _costs(days: list[dict[str, Any]]) -> Table:
    def cell(day: Mapping[str, Any], method: str) -> str:
        spread = _of(day, method, "cost_sd")
        return amount(_of(day, method)) + ("" if spread is None else f" ± {amount(spread)}")

    rows = [[day["day"], *(cell(day, method) for method in _NAMES)] for day in days]
    return Table(
        "Cost", "The mean and standard deviation over the seeds.", [["Day", *_NAMES.values()], *rows]
    )


def _part(days: list[dict[str, Any]], part: str) -> Table:
    rows = [[day["day"], *(amount(_of(day, method, part)) for method in _NAMES)] for day in days]
    title = {"fuel": "Cost of fuel", "wages": "Cost of wages", "seconds": "Seconds taken"}[part]
    return Table(title, "", [["Day", *_NAMES.values()], *rows])


def _exact(days: list[dict[str, Any]]) -> Iterator[Table]:
    rows = [
        [
            day["day"],
            *(amount(_of(day, "exact", name)) for name in ("bound", "model_cost")),
            "yes" if proven else "no",
            f"{_of(day, 'exact', 'seconds'):.1f}",
            amount(_of(day, "exact")),
            percent(gap, 2, "+") if (gap := _over(day, "gwo-mlp", "exact")) is not None else NONE,
        ]
        for day in days
        if (proven := _of(day, "exact", "proven")) is not None
    ]
    remark = (
        "The bound holds for the model, whose speeds come in levels. "
        "Its routes are then given free speeds, as "
        "GWO-MLP’s have, and the last column compares those two. Without a proof they may not be its best."
    )
    headings = ["Day", "Bound", "Its cost", "Proof", "Seconds", "Free speeds", "GWO-MLP"]
    if rows:
        yield Table("The exact model", remark, [headings, *rows])
