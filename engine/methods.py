"""The methods other than the pack. Each is imported, and compiled, only when it is asked for."""

import threading
from collections.abc import Callable
from importlib import import_module
from typing import cast

from engine.problem.checks import InputError
from engine.problem.day import Day
from engine.problem.progress import Progress
from engine.search.method import Yardstick

YARDSTICKS = {"gwo-keys": "baselines", "pso": "baselines", "mlp": "baselines", "exact": "exact"}
EXACT_SECONDS = 120.0  # where no budget is given

_ready = {layer: threading.Event() for layer in YARDSTICKS.values()}


def ready_yardstick(
    day: Day, method: str, objective: str, report: Callable[[Progress], None]
) -> Yardstick | None:
    """The method, warmed up, or None for the pack's. Raises InputError if it does not cover the day."""
    if (layer := YARDSTICKS.get(method)) is None:
        return None
    if objective == "cost" and day.is_uncertain:
        raise InputError(
            f'The method "{method}" does not cover uncertain demand. Take the spreads out, or use gwo-mlp.',
            field="method",
        )
    yardstick = cast(Yardstick, import_module(f"engine.research.{layer}.method"))
    yardstick.refuse(day, method)
    if not _ready[layer].is_set():
        report(Progress(phase="compiling", fraction=0.9))
        yardstick.warm_up()
        _ready[layer].set()
    return yardstick
