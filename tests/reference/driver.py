"""A driver's clock: the time of day, and the driving done since the last break."""

import math

from tests.reference.fuel import CAUSES
from tests.reference.traffic import drive

GRACE_S = 1e-3


def driving_limit_s(day, vehicle):
    """The most driving between two breaks."""
    heavy = vehicle.kerb_kg + vehicle.payload_kg > 3_500
    applies = heavy if vehicle.takes_breaks is None else vehicle.takes_breaks
    return day.rules.break_after_s if applies and day.rules.break_after_s else math.inf


class Driver:
    def __init__(self, day, vehicle, limit_s, now_s=0.0):
        self.traffic, self.break_s, self.vehicle = day.traffic, day.rules.break_s, vehicle
        self.limit_s, self.now_s, self.driven_s = limit_s, now_s, 0.0

    def work(self, seconds):
        """Service is neither driving nor rest."""
        self.now_s += seconds

    def wait_until(self, moment_s):
        if moment_s - self.now_s >= self.break_s - GRACE_S:
            self.driven_s = 0.0
        self.now_s = max(self.now_s, moment_s)

    def drive(self, road, load_kg, cruise_kmh, rests_m=(), *, flexible=False):
        """Drive a road, resting at `rests_m` and whenever a break falls due.

        If `flexible`, a break that falls due takes the place of the next of `rests_m`.
        Gives the litres by cause, and each rest as its start and its distance along the road.
        """
        litres, rests, at_m = dict.fromkeys(CAUSES, 0.0), [], 0.0
        goals_m = [*sorted(rests_m if self.limit_s < math.inf else ()), math.inf]
        while goals_m:
            part = (self.traffic, self.vehicle, road, load_kg, self.now_s, cruise_kmh, at_m, goals_m[0])
            due_s = self.now_s + self.limit_s - self.driven_s
            end_s, at_m, burnt = drive(*part)
            if end_s > due_s + GRACE_S:
                end_s, at_m, burnt = drive(*part, until_s=due_s)
                if flexible and len(goals_m) > 1:
                    del goals_m[0]
            else:
                del goals_m[0]
            litres = {cause: litres[cause] + burnt[cause] for cause in CAUSES}
            self.driven_s += end_s - self.now_s
            self.now_s = end_s
            if goals_m:
                rests.append((end_s, at_m))
                self.wait_until(end_s + self.break_s)
        return litres, rests
