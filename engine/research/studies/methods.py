"""The paper's Tables 8 and 9: its hybrid beside the exact model and the baselines, at equal time."""

from collections.abc import Sequence
from functools import partial
from itertools import product
from statistics import fmean, stdev
from typing import Any

from engine.research.exact.method import MOST_STOPS
from engine.research.studies.days import Case
from engine.research.studies.design import EXACT_TIMES, Design
from engine.research.studies.runs import Experiment, Result, Results, Run, blocks, key_of, options_for, search

_SEEDED = ("gwo-mlp", "pso", "gwo-keys")
_TABLE_9_STOPS = 30  # the most that the paper compares with PSO
LARGE_STOPS = 40  # where the paper's large days begin


def runs(design: Design, cases: Sequence[Case]) -> list[Run]:
    """The MLP alone and the exact model need no seed. The MLP's one pass is never cut short."""

    def run(case: Case, method: str, seed: int = 1) -> Run:
        options = options_for(design, case, method, seed, 1 if method in _SEEDED else EXACT_TIMES)
        weight = design.seconds(case.stops)
        if method == "exact":
            weight *= min(EXACT_TIMES, case.stops**2 // 2)
        return Run(key_of(case, method, seed), partial(search, case, options), weight)

    seeded = product(range(1, design.seeds + 1), cases, _SEEDED)
    return [
        *(run(case, "mlp") for case in cases),
        *(run(case, method, seed) for seed, case, method in seeded),
        *(run(case, "exact") for case in cases if case.stops <= MOST_STOPS),
    ]


def figures(design: Design, cases: Sequence[Case], results: Results) -> dict[str, Any]:
    days = [day for case in cases if (day := _day(design, case, results))]
    return {"days": days, "claims": _claims(days)} if days else {}


def _day(design: Design, case: Case, results: Results) -> dict[str, Any] | None:
    if not (paired := blocks(case, _SEEDED, design.seeds, results)):
        return None
    found = dict(zip(_SEEDED, map(list, zip(*paired, strict=True)), strict=True))
    found |= {
        method: [results[key]] for method in ("mlp", "exact") if (key := key_of(case, method, 1)) in results
    }
    served = max(each.get("served", 0) for own in found.values() for each in own)
    methods = {method: _method(own, served) for method, own in found.items()}
    if "exact" in found and "refused" not in (exact := found["exact"][0]):
        if exact["model_cost"] is None:  # its plan is then only a stand-in
            methods["exact"] = {"runs": 1, "short": 1}
        methods["exact"] |= {name: exact[name] for name in ("model_cost", "bound", "seconds")}
        methods["exact"]["proven"] = exact["stopped_by"] == "proof"
    name = f"{case.group} #{case.number}" if design.days > 1 and not case.given else case.group
    return {"day": name, "stops": case.stops, "generated": not case.given, "methods": methods}


def _method(results: Sequence[Result], served: int) -> dict[str, Any]:
    """Runs that serve fewer stops than the best are counted as `short`, and are in no mean."""
    if "refused" in results[0]:
        return {"refused": results[0]["refused"]}
    whole = [each for each in results if each["served"] == served]
    counts = {"runs": len(results), "short": len(results) - len(whole)}
    if not whole:
        return counts
    means = {name: fmean(each[name] for each in whole) for name in ("cost", "fuel", "wages", "seconds")}
    return counts | means | {"cost_sd": stdev(each["cost"] for each in whole) if whole[1:] else None}


def _claims(days: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """Each is the hybrid's mean over the rival's, less 1, day by day. Both have free speeds."""

    def against(rival: str, part: str, chosen: Sequence[dict[str, Any]]) -> dict[str, float] | None:
        pairs = [
            [day["methods"].get(method, {}).get(part) for method in ("gwo-mlp", rival)] for day in chosen
        ]
        shares = [ours / theirs - 1 for ours, theirs in pairs if ours and theirs]
        if not shares:
            return None
        return {"days": len(shares), "mean": fmean(shares), "least": min(shares), "most": max(shares)}

    proven = [day for day in days if day["methods"].get("exact", {}).get("proven")]
    large = [day for day in days if day["stops"] >= LARGE_STOPS] or days
    return {
        "exact": against("exact", "cost", proven),
        "pso": against("pso", "cost", [day for day in days if day["stops"] <= _TABLE_9_STOPS]),
        "pso_larger": against("pso", "cost", [day for day in days if day["stops"] > _TABLE_9_STOPS]),
        "mlp_fuel": against("mlp", "fuel", large),
        "mlp_wages": against("mlp", "wages", large),
        "mlp_from_stops": min(day["stops"] for day in large),
    }


EXPERIMENT = Experiment(methods=(*_SEEDED, "mlp", "exact"), runs=runs, figures=figures)
