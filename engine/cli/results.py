"""Handing a plan over: on standard output, and to files."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import engine
from engine import Day, InputError, Plan
from engine.cli import terminal
from engine.cli.inputs import Inputs, blaming
from engine.cli.reopening import holds_scenario
from engine.cli.summary import summary
from engine.files.output import FORMS, check_form, check_writable, write_atomically
from engine.problem.words import counted
from engine.store.parts.wrapping import ENDING

_ENDINGS = (*(f".{form}" for form in FORMS), ENDING)


@dataclass(frozen=True)
class Outputs:
    """The files of `--out`. Whatever could keep one from being written is checked before any search."""

    paths: tuple[Path, ...]
    predictors: "tuple[engine.Predictor, ...]" = ()  # A saved scenario takes these along.

    @staticmethod
    def checked(paths: Sequence[Path] | None, inputs: Inputs) -> "Outputs":
        """Raise if a file could not be written, or would replace one of the day's own."""
        for path in paths or ():
            if _ending(path) not in _ENDINGS:
                raise InputError(f"{path}: The ending names the format. Use one of: {', '.join(_ENDINGS)}.")
            check_writable(path)
            # A saved scenario may replace itself, as a document does.
            if not (_ending(path) == ENDING and holds_scenario(path)):
                inputs.protect_from(path)
        return Outputs(tuple(dict.fromkeys(paths or ())), inputs.predictors)

    def check_for(self, day: Day) -> None:
        """Raise if a format cannot hold this day."""
        for path in self.paths:
            with blaming(path):
                if _ending(path) == ENDING:
                    engine.save(engine.Saved(day=day))
                else:
                    check_form(day, _ending(path)[1:])

    def deliver(self, saved: "engine.Saved", plan: Plan, *, as_json: bool) -> None:
        """Write and print the plan. Neither a full disk nor a closed pipe loses the other copies."""
        day = saved.day
        failures = []
        titles = {each.title for each in self.predictors}
        others = (each for each in saved.predictors if each.title not in titles)
        saved = replace(saved, predictors=(*others, *self.predictors))
        try:
            for path in self.paths:
                try:
                    _write(path, saved, plan)
                except InputError as error:
                    failures.append(str(error))
        finally:
            print(
                engine.export(day, plan, "json").decode().rstrip() if as_json else summary(day, plan),
                flush=True,
            )
        if as_json and plan.unassigned:
            terminal.tell(f"Note: The plan leaves {counted(len(plan.unassigned), 'stop')} unassigned.")
        if as_json and plan.violations:
            terminal.tell(f"Note: The plan breaks {counted(len(plan.violations), 'rule')}.")
        if failures:
            raise InputError("\n".join(failures))


def _write(path: Path, saved: "engine.Saved", plan: Plan) -> None:
    whole = _ending(path) == ENDING
    with blaming(path):
        content = engine.save(saved) if whole else engine.export(saved.day, plan, _ending(path)[1:])
    write_atomically(path, content)
    if whole:
        for note in saved.notes:
            terminal.tell(f"Note: {path}: {note}")
    terminal.tell(f"Wrote the {'scenario' if whole else 'plan'} to {path}.")


def _ending(path: Path) -> str:
    return path.suffix.lower()
