"""What a planner can undo: edits to routes, locks and orders, and searches. Settings are no part of it."""

from dataclasses import dataclass, field, replace

from dashboard.state.solved import Solved
from engine import Day

_MOST_STEPS = 100


@dataclass(frozen=True)
class Step:
    """`what` was done, and the work as it stands on the other side of that."""

    what: str
    day: Day
    solved: Solved

    def on(self, day: Day) -> Day:
        """That work's orders and locks, under this day's settings."""
        return with_work_of(self.day, day)


@dataclass
class History:
    """`latest` leads back to what was on screen before the last edit, undo or redo."""

    done: list[Step] = field(default_factory=list)
    undone: list[Step] = field(default_factory=list)
    latest: Step | None = None
    count: int = 0  # of all that has happened, so that a page can tell when its pickers are out of date

    def record(self, step: Step) -> None:
        self.done = [*self.done, step][-_MOST_STEPS:]
        self.undone = []
        self.latest = step
        self.count = self.count + 1

    def turn(self, day: Day, solved: Solved, *, back: bool) -> Step | None:
        """The step to return to from this work, which can then be returned to in its turn."""
        source, target = (self.done, self.undone) if back else (self.undone, self.done)
        if not source:
            return None
        step = source.pop()
        target.append(Step(step.what, day, solved))
        self.latest = Step(f"{'Undone' if back else 'Redone'}: {step.what}", day, solved)
        self.count += 1
        return step


def with_work_of(source: Day, day: Day) -> Day:
    """The day with the orders and locks of another."""
    return replace(day, stops=source.stops, set_aside=source.set_aside, locks=source.locks)
