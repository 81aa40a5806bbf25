"""A correction to one vehicle type's fuel model."""

from collections.abc import Iterator
from dataclasses import astuple, dataclass, replace

from engine.files.spreadsheet.quoting import listed, quoted
from engine.learning.applied import Applied
from engine.learning.network import Numbers
from engine.problem.day import Day
from engine.problem.fleet import PRESETS, VehicleType
from engine.problem.fuel_correction import FuelCorrection

_RANGES = {
    "speeds_kmh": "speeds of {:,.0f} to {:,.0f} km/h",
    "grades": "grades of {:.1%} to {:.1%}",
    "loads_kg": "loads of {:,.0f} to {:,.0f} kg",
    "temperatures_c": "{:z.0f} to {:z.0f} °C",
}


def physics_of(vehicle: VehicleType) -> Numbers:
    """All that a type's litres depend on. A correction is relative to these, and means nothing on others."""
    return tuple(map(float, (vehicle.kerb_kg, *astuple(vehicle.fuel))))


@dataclass(frozen=True, kw_only=True)
class Fuel:
    """`vehicle` is the name of the type, or of the preset, that the log is of."""

    vehicle: str
    physics: Numbers
    correction: FuelCorrection

    @property
    def label(self) -> str:
        return PRESETS[self.vehicle].label if self.vehicle in PRESETS else self.vehicle

    def apply(self, day: Day) -> Applied:
        """Correct the type of this name, or else every type with the same physics."""
        alike = [each for each in day.fleet if physics_of(each) == self.physics]
        ours = [each for each in alike if each.base_name == self.vehicle] or alike
        if not ours:
            left = (
                f"Kept the fuel model: no vehicle type of this day has the kerb weight and fuel constants of "
                f"{quoted(self.label)}, which the correction is for. Learn it again for a type of this fleet."
            )
            return Applied(day, left=(left,))
        fleet = [
            replace(each, fuel_correction=self.correction) if each in ours else each for each in day.fleet
        ]
        low, high = (f"{pick(self.correction.factors):.2f}" for pick in (min, max))
        changed = (
            f"Corrected the fuel of {listed([quoted(each.label) for each in ours])} by a factor of "
            f"{low if low == high else f'{low} to {high}'}."
        )
        return Applied(replace(day, fleet=tuple(fleet)), changed, tuple(self._limits(day)))

    def _limits(self, day: Day) -> Iterator[str]:
        axes = {name: nodes for name in _RANGES if (nodes := getattr(self.correction, name))}
        if axes:
            ranges = listed([_RANGES[name].format(nodes[0], nodes[-1]) for name, nodes in axes.items()])
            yield f"The log covers {ranges}. Outside that, physics alone holds."
        degrees = day.conditions.temperature_c
        if (nodes := axes.get("temperatures_c")) and not nodes[0] <= degrees <= nodes[-1]:
            yield f"The day's {degrees:g} °C is outside it, so the correction has no effect."
