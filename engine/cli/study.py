"""`greenhaul study`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import engine
from engine import InputError
from engine.cli import terminal
from engine.cli.progress import progress_display, stop_on_interrupt
from engine.files.output import REPORT_FORMS, check_writable, write_atomically
from engine.research.studies.design import FACTORS, USUAL


def study(
    name: Annotated[str, Argument(metavar="NAME", help=f"One of: {', '.join(USUAL)}.")],
    files: Annotated[
        list[Path] | None, Argument(metavar="[FILES]", help="Days to plan beside the generated ones.")
    ] = None,
    sizes: Annotated[
        str | None, Option(metavar="N,N,...", help="Stops of the generated days, or the upper ends of bands.")
    ] = None,
    days: Annotated[
        int | None, Option(metavar="N", help="Generated days of each size. 0 for files alone.")
    ] = None,
    seeds: Annotated[int | None, Option(metavar="N", help="Searches of each day by each method.")] = None,
    ms_per_stop: Annotated[
        float | None, Option(metavar="MS", help="A search's time: milliseconds for each stop.")
    ] = None,
    iterations: Annotated[
        int | None, Option(metavar="N", help="In place of time. Repeatable, but unequal between methods.")
    ] = None,
    levels: Annotated[
        list[str] | None,
        Option(metavar="FACTOR=A,B,C", help=f"For tuning, of: {', '.join(FACTORS)}. May be repeated."),
    ] = None,
    runs: Annotated[
        Path | None, Option(metavar="FILE", help="Keeps finished runs. By default, NAME-runs.jsonl.")
    ] = None,
    threads: Annotated[int | None, Option(metavar="N", help="Runs at once. By default, one a core.")] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    as_json: Annotated[bool, Option("--json", help="Print JSON instead of the tables.")] = False,
    out: Annotated[
        list[Path] | None,
        Option(metavar="FILE", help="Also write a report with plots (.html), .json or .txt."),
    ] = None,
) -> None:
    """Run one of the paper's experiments. After Ctrl-C, the same command takes up where it stopped."""
    runs = runs or Path(f"{name}-runs.jsonl")
    for path in out or ():
        _check_out(path, [runs, *(files or ())])
    chosen = dict(map(_factor, levels or ()))
    if len(chosen) < len(levels or ()):
        raise InputError("--levels names a factor twice. Give each once.")
    with stop_on_interrupt() as stop, progress_display(stop) as show:
        found = engine.study(
            name,
            files or (),
            sizes=None if sizes is None else _numbers(sizes, "--sizes"),  # type: ignore[arg-type]
            days=days,
            seeds=seeds,
            ms_per_stop=ms_per_stop,
            iterations=iterations,
            levels=chosen,
            runs=runs,
            threads=threads,
            scheduler=scheduler,
            on_progress=show,
            stop=stop,
        )
    earlier = f", {found.runs_resumed:,} of them from before" if found.runs_resumed else ""
    more = " Give the same command to go on." if found.runs_done < found.runs else ""
    terminal.tell(f"{found.runs_done:,} of {found.runs:,} runs are kept in {runs}{earlier}.{more}")
    try:
        for path in out or ():
            content = engine.report(found, REPORT_FORMS[path.suffix.lower()])
            write_atomically(path, f"{content}\n".encode(errors="replace"))
            terminal.tell(f"Wrote the study to {path}.")
    finally:
        print(engine.report(found, "json" if as_json else "text"), flush=True)


def _numbers(text: str, flag: str) -> list[float]:
    try:
        return [float(word) for word in text.split(",")]
    except ValueError:
        raise InputError(f'{flag} takes numbers with commas between them, not "{text}".') from None


def _factor(text: str) -> tuple[str, list[float]]:
    name, equals, values = text.partition("=")
    if not equals:
        raise InputError(f'--levels takes a factor and three levels, such as wolves=2,4,8, not "{text}".')
    return name.strip(), _numbers(values, "--levels")


def _check_out(path: Path, inputs: list[Path]) -> None:
    if path.suffix.lower() not in REPORT_FORMS:
        raise InputError(f"{path}: A study can be written as .html, .json or .txt. Use such an ending.")
    check_writable(path)
    for given in inputs:
        if path.resolve() == given.resolve() or (path.exists() and given.exists() and path.samefile(given)):
            raise InputError(f"--out would overwrite {given}, which is an input. Choose another name.")
