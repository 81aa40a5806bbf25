"""A day with a prediction in it."""

from dataclasses import dataclass

from engine.problem.day import Day


@dataclass(frozen=True)
class Applied:
    """`changed` is a sentence, or empty where nothing was predicted. `left` says what was left, and why."""

    day: Day
    changed: str = ""
    left: tuple[str, ...] = ()
