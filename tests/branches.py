"""Counting how often the assertions under an `if` ran, since a branch that never runs checks nothing.

    @reaches(feasible=30)
    @examples(100)
    @given(routes())
    def test_the_best_schedule_is_no_dearer(case):
        ...
        if not best.violations:
            reached("feasible")
            assert best.total_cost <= limit.total_cost

Ask for about half of the count that you see, because any edit of a test changes its examples.
`test_branches.py` fails on a conditional assertion that is not counted.
"""

import functools
from collections import Counter

import pytest

_running_tallies = []


def reaches(**least_counts):
    """Fail the test unless each branch is `reached` this often, over all examples. It goes above `given`."""

    def decorate(test):
        @functools.wraps(test)
        def counting(*args, **kwargs):
            tally = Counter(dict.fromkeys(least_counts, 0))
            _running_tallies.append(tally)
            try:
                test(*args, **kwargs)
            finally:
                _running_tallies.pop()
            too_seldom = [
                f"The branch {branch!r} ran {tally[branch]} times, and must run at least {least}."
                for branch, least in least_counts.items()
                if tally[branch] < least
            ]
            if too_seldom:
                pytest.fail("\n".join(too_seldom))

        return counting

    return decorate


def reached(branch):
    """Count one run of a branch that the running test has named in `reaches`."""
    if not _running_tallies or branch not in _running_tallies[-1]:
        raise LookupError(f"Put @reaches({branch}=...) on the test, with how often this branch must run.")
    _running_tallies[-1][branch] += 1
