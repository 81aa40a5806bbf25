"""Showing a search's progress on standard error, and stopping it on Ctrl-C."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as Bar

from engine import Progress
from engine.cli import terminal

_PHASES = {
    "compiling": "Compiling, on first use only",
    "loading": "Loading the engine",
    "routing": "Finding paths on the streets",
    "preparing": "Preparing the legs",
    "searching": "Searching",
}
_LINES_PER_PHASE = 5
_PATIENCE_S = 4.0


@contextmanager
def progress_display(stop: threading.Event) -> Iterator[Callable[[Progress], None]]:
    """A callback that draws a bar on a terminal, and writes a few plain lines anywhere else."""
    console = Console(stderr=True)
    if not sys.stderr.isatty() or not console.is_interactive:
        yield _plain_lines()
        return
    phase, best = (TextColumn(text, markup=False) for text in ("{task.description}", "{task.fields[best]}"))
    columns = phase, BarColumn(bar_width=20), TaskProgressColumn(), TimeElapsedColumn(), best
    with Bar(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("Starting", total=1, best="")

        def show(progress: Progress) -> None:
            # A full bar would count as finished, and stop its clock for the phases that follow.
            done = min(progress.fraction, 0.999)
            doing = "Stopping (Ctrl-C again quits)" if stop.is_set() else _PHASES[progress.phase]
            bar.update(task, description=doing, completed=done, best=_best(progress))

        yield show


def _plain_lines() -> Callable[[Progress], None]:
    shown: set[tuple[str, int]] = set()

    def show(progress: Progress) -> None:
        lengthy = progress.phase in ("compiling", "searching")
        step = progress.phase, int(progress.fraction * _LINES_PER_PHASE) if lengthy else 0
        if step not in shown:
            shown.add(step)
            share = f"{progress.fraction:.0%}" if lengthy else ""
            terminal.tell(", ".join(filter(None, [f"{_PHASES[progress.phase]}... {share}", _best(progress)])))

    return show


def _best(progress: Progress) -> str:
    if progress.best_cost is None:
        return ""
    if progress.unassigned and not progress.best_cost:
        return "no plan yet"
    left_out = f", {progress.unassigned:,} unassigned" if progress.unassigned else ""
    return f"best cost {progress.best_cost:,.2f}{left_out}"


@contextmanager
def stop_on_interrupt() -> Iterator[threading.Event]:
    """An event that the first Ctrl-C sets. A second one ends the program as usual."""
    stop = threading.Event()
    if threading.current_thread() is not threading.main_thread():  # Only it may handle signals.
        yield stop
        return

    def on_interrupt(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        stop.set()

    before = signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, before)


@contextmanager
def explaining_a_wait(why: str = "Still working. First use compiles the engine.") -> Iterator[None]:
    """Say why, if work that reports no progress takes longer than it does once it is compiled."""
    timer = threading.Timer(_PATIENCE_S, terminal.tell, [why])
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
