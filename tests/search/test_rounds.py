import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from engine.search.rounds import Round, workers_with_time
from engine.search.tuning import Tuning


def overtime_of_the_quicker(*, is_timed):
    """Of two workers on two threads. The slower ends once the quicker has had three batches, or ends."""
    turn = Round(1.0, 2, 100, lambda: False, is_timed=is_timed)
    together, released = threading.Barrier(2), threading.Event()

    def work(nth):
        together.wait()
        if nth == 1:
            released.wait()
            return 0
        batches = 0
        for batches, _ in enumerate(turn.overtime(), 1):
            if batches == 3:
                released.set()
        released.set()
        return batches

    with ThreadPoolExecutor(2) as threads:
        return turn.run(threads, work, 2)[0]


def test_a_worker_goes_on_while_a_timed_round_waits_for_another():
    assert overtime_of_the_quicker(is_timed=True) >= 3


def test_counted_rounds_have_no_overtime():
    assert overtime_of_the_quicker(is_timed=False) == 0


def test_one_thread_has_no_overtime():
    turn = Round(1.0, 3, 100, lambda: False, is_timed=True)
    with ThreadPoolExecutor(1) as thread:
        assert turn.run(thread, lambda _: list(turn.overtime()), 3) == [[], [], []]


def test_a_worker_that_fails_ends_the_others_overtime():
    turn, together = Round(1.0, 2, 100, lambda: False, is_timed=True), threading.Barrier(2)

    def work(nth):
        together.wait()
        return sum(turn.overtime()) if nth == 0 else 1 / 0

    with ThreadPoolExecutor(2) as threads, pytest.raises(ZeroDivisionError):
        turn.run(threads, work, 2)


@pytest.mark.parametrize(
    ("steps_a_stop", "threads", "workers"), [(10, 1, 1), (2_000, 1, 2), (10**6, 1, 4), (10, 2, 2), (10, 8, 4)]
)
def test_few_steps_go_to_few_workers_but_no_thread_stands_idle(steps_a_stop, threads, workers):
    assert workers_with_time(Tuning(workers=4, lone_steps=500), threads, steps_a_stop) == workers
