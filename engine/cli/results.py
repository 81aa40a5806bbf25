"""Handing a plan over: on standard output, and to a file."""

from pathlib import Path

from engine import Day, Plan, plan_to_json
from engine.cli import terminal
from engine.cli.summary import summary
from engine.files.output import write_plan
from engine.problem.words import counted


def deliver(day: Day, plan: Plan, *, as_json: bool, out: Path | None) -> None:
    """Write and print the plan. Neither a full disk nor a closed pipe loses the other copy."""
    try:
        if out is not None:
            write_plan(plan, out)
            terminal.tell(f"Wrote the plan to {out}.")
    finally:
        print(plan_to_json(plan) if as_json else summary(day, plan), flush=True)
    if as_json and plan.unassigned:
        terminal.tell(f"Note: The plan leaves {counted(len(plan.unassigned), 'stop')} unassigned.")
    if as_json and plan.violations:
        terminal.tell(f"Note: The plan breaks {counted(len(plan.violations), 'rule')}.")
