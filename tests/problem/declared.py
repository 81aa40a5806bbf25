"""Every declared setting, each with a day on which it has a value other than its usual one."""

from dataclasses import dataclass, replace

import pytest

from engine import Conditions, Day, Rules, Stop, TrafficPeriod
from engine.problem.declarations import Choice, Flag, Number, SettingField, settings_of
from engine.problem.setting_units import TIME_OF_DAY
from engine.problem.settings import SETTING_PARTS

HOLDERS = {**SETTING_PARTS, "traffic": TrafficPeriod}
# It has wind, traffic and uncertain demand, so that every setting bears on it.
DAY = Day(
    depots=[Stop(id="depot", lat=50, lon=6)],
    stops=[Stop(id="A", lat=50.1, lon=6, delivery_kg=100)],
    conditions=Conditions(wind_ms=5),
    rules=Rules(demand_spread=0.1),
    traffic=[TrafficPeriod(from_s=7 * 3_600, to_s=9 * 3_600, factor=0.5)],
)


@dataclass(frozen=True)
class Case:
    part: str
    field: SettingField

    def record(self, day):
        return day.traffic[0] if self.part == "traffic" else getattr(day, self.part)

    def value(self, day):
        return getattr(self.record(day), self.field.name)

    def with_value(self, value, day=DAY):
        record = replace(self.record(day), **{self.field.name: value})
        return replace(day, **{self.part: (record,) if self.part == "traffic" else record})

    @property
    def other_value(self):
        """A good value that is not DAY's. A number is a few of its steps away."""
        usual = self.value(DAY)
        match self.field.kind:
            case Number(unit=unit) if unit is TIME_OF_DAY:
                return (usual or 0) + 1_800
            case Number(low=low, high=high, unit=unit):
                stride = 4 * self.field.setting.step * unit.size
                start = max(low, 0) if usual is None else usual
                value = round(start + stride if start + stride <= high else start - stride, 6)
                return int(value) if self.field.is_whole else value
            case Choice(names=names):
                return next(name for name in names if name != usual)
            case Flag():
                return not usual
        return "kr"

    @property
    def changed_day(self):
        return self.with_value(self.other_value)


CASES = [Case(part, field) for part, holder in HOLDERS.items() for field in settings_of(holder).values()]


def for_each_setting(condition=lambda case: True):
    """Runs a test for each `case` that meets the condition."""
    chosen = [pytest.param(case, id=f"{case.part}.{case.field.name}") for case in CASES if condition(case)]
    return pytest.mark.parametrize("case", chosen)
