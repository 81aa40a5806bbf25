"""`python -m benchmarks [PART ...]`, with nothing else running. Exits with 1 on a missed target."""

import argparse
import os
import platform
import sys

from benchmarks import quality, resources

PARTS = {
    "prplib": quality.prplib,
    "convergence": quality.convergence,
    "guide": quality.guide,
    "start-up": resources.start_up,
    "large-day": resources.large_day,
    "dashboard": resources.dashboard,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}; default all")
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    for unknown in set(options.parts) - set(PARTS):
        parser.error(f"unknown part {unknown}")

    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    missed = False
    for part in options.parts or PARTS:
        for figure in PARTS[part](range(1, options.seeds + 1)):
            print(figure, flush=True)
            missed |= figure.missed
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
