"""Work in the background, which a rerun of the page cannot end."""

import logging
import threading
import time
from collections.abc import Callable
from typing import Generic, TypeVar

from engine import InputError, Progress

Task = TypeVar("Task")
Result = TypeVar("Result")


class Job(Generic[Task, Result]):
    """Does `work` on a thread of its own, which starts at once. The page reads the attributes as they fill.

    `task` says what is to be done. `work` is given the job: it reads the task, calls `report` as it goes,
    calls `publish` with each result, and ends early once `stop_event` is set.
    """

    def __init__(self, task: Task, work: "Callable[[Job[Task, Result]], None]") -> None:
        self.task = task
        self.progress = Progress(phase="loading")
        self.costs: list[tuple[float, float]] = []  # the share of the budget used, and the best cost then
        self.result: Result | None = None
        self.error: str | None = None
        self.stop_event = threading.Event()
        self._started_s = time.monotonic()
        self._thread = threading.Thread(target=self._run, args=(work,), daemon=True)
        self._thread.start()

    @property
    def running(self) -> bool:
        return self._thread.is_alive()

    @property
    def stopping(self) -> bool:
        return self.stop_event.is_set()

    @property
    def elapsed_s(self) -> float:
        return time.monotonic() - self._started_s

    def report(self, progress: Progress) -> None:
        """Take the work's progress. Its costs are kept until the first result."""
        self.progress = progress
        if self.result is None and progress.best_cost is not None:
            self.costs.append((progress.fraction, progress.best_cost))

    def publish(self, result: Result) -> None:
        """Take the work's result so far, in place of any earlier one."""
        self.result = result

    def stop(self) -> None:
        """Ask the work to end soon."""
        self.stop_event.set()

    def wait(self) -> None:
        """Return once the job has ended."""
        self._thread.join()

    def _run(self, work: "Callable[[Job[Task, Result]], None]") -> None:
        try:
            work(self)
        except InputError as error:
            self.error = str(error)
        except Exception:
            logging.getLogger(__name__).exception("The search failed")
            self.error = "The search met a fault in Greenhaul. The terminal that runs it has the details."
