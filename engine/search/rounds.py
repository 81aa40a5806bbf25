"""One round of the pack, on its threads."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from typing import TypeVar

_Caught = TypeVar("_Caught")
_OVERTIME_STEPS = 150


class Round:
    """The first `wolves` take `steps` each. If it `is_timed`, one whose thread would then idle hunts on."""

    def __init__(
        self, a: float, wolves: int, steps: int, interrupted: Callable[[], bool], *, is_timed: bool
    ) -> None:
        self.a = a
        self.wolves = wolves
        self.steps = steps
        self.interrupted = interrupted
        self._is_timed = is_timed
        self._queued: set[int] = set()
        self._hunting: set[int] = set()  # threads whose wolf has steps left

    def run(self, threads: Executor, hunt: Callable[[int], _Caught], wolves: int) -> list[_Caught]:
        self._queued = set(range(wolves))

        def one(nth: int) -> _Caught:
            self._hunting.add(threading.get_ident())
            self._queued.discard(nth)
            try:
                return hunt(nth)
            finally:
                self._hunting.discard(threading.get_ident())

        return list(threads.map(one, range(wolves)))

    def overtime(self) -> Iterator[int]:
        """For a wolf that has taken its steps: more, for as long as the round must wait for another."""
        self._hunting.discard(threading.get_ident())
        while self._is_timed and self._hunting and not self._queued and not self.interrupted():
            yield _OVERTIME_STEPS
