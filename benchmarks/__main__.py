"""`python -m benchmarks [PART ...]`, with nothing else running. Exits with 1 on a missed target."""

import argparse
import sys
from pathlib import Path

from benchmarks import (
    editing,
    learning,
    pace,
    quality,
    reading,
    recorded,
    redraw,
    resources,
    roads,
    scaling,
    uncertainty,
    what_if,
)
from benchmarks.report import machine

PARTS = {
    "prplib": quality.prplib,
    "convergence": quality.convergence,
    "guide": quality.guide,
    "recorded": recorded.recorded,
    "pace": pace.pace,
    "first-compile": pace.first_compile,
    "start-up": resources.start_up,
    "large-day": resources.large_day,
    "threads": scaling.threads,
    "size": scaling.size,
    "reading": reading.reading,
    "dashboard": redraw.dashboard,
    "what-if": what_if.page,
    "editing": editing.editing,
    "roads": roads.roads,
    "learning": learning.learning,
    "verdicts": what_if.verdicts,
    "uncertainty": uncertainty.uncertainty,
}


def _busy_and_stolen() -> tuple[int, int]:
    """Clock ticks worked, and ticks that a virtual machine waited for its host. Zero except on Linux."""
    try:
        user, nice, system, _, _, _, _, stolen = map(int, Path("/proc/stat").read_text().split()[1:9])
    except OSError:
        return 0, 0
    return user + nice + system, stolen


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}; default all")
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    for unknown in set(options.parts) - set(PARTS):
        parser.error(f"unknown part {unknown}")

    print(machine())
    missed = False
    for part in options.parts or PARTS:
        before = _busy_and_stolen()
        for figure in PARTS[part](range(1, options.seeds + 1)):
            print(figure, flush=True)
            missed |= figure.missed
        busy, stolen = (now - then for now, then in zip(_busy_and_stolen(), before, strict=True))
        if stolen > 0.02 * busy:
            print(f"  (the host withheld {stolen / (busy + stolen):.0%} of the processor time asked for)")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
