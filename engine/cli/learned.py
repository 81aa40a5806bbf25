"""`--learned` and `--date`: putting predictions into a command's day."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import engine
from engine import Day, InputError
from engine.cli import terminal
from engine.cli.reopening import Scenarios
from engine.files.spreadsheet.dates import date_of
from engine.problem.origin import LearnedFigures, Origin


def predictors_for(
    scenarios: Scenarios, stops: Path, files: Sequence[Path], date: str | None
) -> "tuple[engine.Predictor, ...]":
    """Those of these files, after those with which a saved scenario forecasts a new date."""
    own = saved.predictors if date is not None and (saved := scenarios.first(stops)) else ()
    given: dict[str, tuple[Path, engine.Predictor]] = {}
    for path in files:
        found = saved.predictors if (saved := scenarios.first(path)) else (engine.read_predictor(path),)
        if not found:
            raise InputError(f"--learned: The scenario {path.name} holds no predictor.")
        for each in latest(found):
            first, other = given.setdefault(each.title, (path, each))
            if other != each:
                raise InputError(f"--learned: {first} and {path} both predict {each.title}. Give one.")
    return latest([*(each for each in own if each.needs_date), *(each for _, each in given.values())])


def latest(predictors: "Iterable[engine.Predictor]") -> "tuple[engine.Predictor, ...]":
    """The last of each title."""
    return tuple({each.title: each for each in predictors}.values())


def predicted(
    day: Day, origin: Origin, predictors: "Sequence[engine.Predictor]", date: dt.date | str | None
) -> tuple[Day, Origin]:
    """The day and its origin with the predictions. Standard error is told what changed, and what did not."""
    for predictor in predictors:
        on = _date(date, predictor) if predictor.needs_date else None
        applied = predictor.apply(day, on)
        if applied.changed:
            method = (
                "the MLP" if predictor.validation.winner == "mlp" else "the baseline, as the MLP did not win"
            )
            terminal.tell(f"Learned from {predictor.source}, using {method}. {applied.changed}")
            day, origin = _recorded(applied.day, origin, LearnedFigures(title=predictor.title, date=on))
        for line in applied.left:
            terminal.tell(f"Note: {predictor.source}: {line}")
    return day, origin


def _recorded(day: Day, origin: Origin, figures: LearnedFigures) -> tuple[Day, Origin]:
    """New figures take the place of earlier ones of their title, in the origin and in the day's notes."""
    outdated = {each.note for each in origin.learned if each.title == figures.title}
    notes = [note for note in day.notes if note not in outdated]
    others = [each for each in origin.learned if each.title != figures.title]
    return replace(day, notes=(*notes, figures.note)), replace(origin, learned=(*others, figures))


def _date(date: dt.date | str | None, predictor: "engine.Predictor") -> dt.date:
    if date is None:
        ends = f" The history ends on {predictor.last_date}." if predictor.last_date else ""
        raise InputError(
            f"Predicting {predictor.title.lower()} needs the day's date. Give --date YYYY-MM-DD.{ends}"
        )
    try:
        return date_of(date)
    except InputError as error:
        raise InputError(f"--date: {error}") from None
