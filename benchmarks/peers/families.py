"""The work to be done, its targets, and the published plans and costs that it is measured against."""

import csv
import json
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from benchmarks.peers.instances import Routes


@dataclass(frozen=True)
class Family:
    """Files, and the time for each.

    Greenhaul's mean gap, in percent, may be `gap` plus `share_of_peer` times the best peer's.
    """

    title: str
    pattern: str
    seconds: float
    gap: float = 0.0
    share_of_peer: float = 0.0
    must_win_each_file: bool = False
    suits_peers: bool = True


FAMILIES = {
    "uk100": Family("PRPLIB UK100", "prplib/UK100_??.txt", 5, gap=0.1, must_win_each_file=True),
    "tight": Family("PRPLIB tight windows", "prplib/UK100_??-D.txt", 5, gap=0.25, must_win_each_file=True),
    "uk200": Family("PRPLIB UK200", "prplib/UK200_??.txt", 5, gap=0.35, must_win_each_file=True),
    "gh-10": Family("Gehring–Homberger", "gehring_homberger/*.vrp", 10, share_of_peer=0.7),
    "gh-60": Family("Gehring–Homberger", "gehring_homberger/*.vrp", 60, share_of_peer=0.7),
    "solomon": Family("Solomon", "solomon/*.txt", 5, gap=0.05, share_of_peer=1),
    "dethloff": Family("Dethloff", "dethloff/*.vrpspd", 5, gap=0.1),
    "dabia": Family("Dabia, 100 stops", "dabia/*_100.json", 10, gap=0.5, suits_peers=False),
    "dabia-25": Family("Dabia, 25 stops", "dabia/*_25.json", 10, gap=0.5, suits_peers=False),
}


@cache
def best_known(file: Path) -> tuple[float, Routes | None]:
    """The cost to measure a gap from, and its routes where they are given."""
    match file.parent.name:
        case "prplib":
            row = _row(file.with_name("reference.csv"), file.stem)
            paths = row["routes"].split("|") if row.get("routes") else []
            return float(row["cost"]), [[int(node) for node in path.split()[1:-1]] for path in paths] or None
        case "dethloff":
            return 10_000 * float(_row(file.with_name("best_known.csv"), file.stem)["bks"]), None
        case "dabia":
            solutions = json.loads(file.with_name("solutions.json").read_text(encoding="utf-8"))
            solution = {each["instance_name"]: each for each in solutions}[file.stem]
            return solution["value"], [route["path"][1:-1] for route in solution["routes"]]
    text = file.with_suffix(".sol").read_text(encoding="utf-8")
    routes = [[int(node) for node in line.split()] for line in re.findall(r"Route #\d+:(.*)", text)]
    return float(re.findall(r"Cost:?\s+(\S+)", text)[0]), routes


def _row(table: Path, instance: str) -> dict[str, str]:
    with table.open(encoding="utf-8") as rows:
        return {row["instance"]: row for row in csv.DictReader(rows)}[instance]
