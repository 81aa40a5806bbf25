"""Vehicle types, their fuel constants and the presets. docs/reference/cost-model.md gives the sources."""

from dataclasses import dataclass, fields, replace
from types import MappingProxyType
from typing import Any

from engine.problem.checks import InputError, check_choice, check_range, check_whole
from engine.problem.correction import FuelCorrection
from engine.problem.settings import check_route_caps
from engine.problem.skills import checked_skills
from engine.problem.stops import LATEST_WINDOW_S
from engine.problem.words import clock

DEFAULT_PRESET = "truck_7.5t"
BREAKS_ABOVE_KG = 3_500  # fully laden


@dataclass(frozen=True, kw_only=True, slots=True)
class PhysicalFuel:
    """Constants of the `physical` fuel model. The yaw terms add to CdA, in m² per degree^1, ^2 and ^3."""

    cda_m2: float
    cr25: float
    tyre_k: float
    engine_kw: float
    height_factor: float
    yaw_a1: float
    yaw_a2: float
    yaw_a3: float
    peak_yaw_deg: float

    def __post_init__(self) -> None:
        check_range(self, "cda_m2", "The drag area", 0.1, 20, "m²")
        check_range(self, "cr25", "The rolling resistance", 0, 0.1)
        check_range(self, "tyre_k", "The tyre temperature term", 0, 0.02)
        check_range(self, "engine_kw", "The engine term", 0, 500, "kW")
        check_range(self, "height_factor", "The wind's height factor", 0, 2)
        for name in ("yaw_a1", "yaw_a2", "yaw_a3"):
            check_range(self, name, "A crosswind term", -1, 1)
        check_range(self, "peak_yaw_deg", "The peak yaw", 0, 90, "degrees")


@dataclass(frozen=True, kw_only=True, slots=True)
class PublishedFuel:
    """Constants of the `published` fuel model: A, Cd, ω, k, N, V and ρ in the paper's Eq. 7."""

    frontal_area_m2: float
    drag_coefficient: float
    drivetrain_efficiency: float
    engine_friction: float
    engine_rev_per_s: float
    displacement_l: float
    air_density: float

    def __post_init__(self) -> None:
        check_range(self, "frontal_area_m2", "The frontal area", 0.1, 20, "m²")
        check_range(self, "drag_coefficient", "The drag coefficient", 0.05, 2)
        check_range(self, "drivetrain_efficiency", "The drivetrain efficiency", 0.05, 1)
        check_range(self, "engine_friction", "The engine friction", 0, 2, "kJ per revolution and litre")
        check_range(self, "engine_rev_per_s", "The engine speed", 0, 200, "revolutions a second")
        check_range(self, "displacement_l", "The displacement", 0, 30, "litres")
        check_range(self, "air_density", "The air density", 0.5, 2, "kg/m³")


@dataclass(frozen=True, slots=True)
class NoFuel:
    """For the vehicle of a Solomon or VRPLIB file, which burns nothing and carries the file's own units."""


@dataclass(frozen=True, kw_only=True, slots=True)
class VehicleType:
    """Vehicles of one kind. `count` of None means as many as needed; `fixed_cost` is per vehicle used.

    `depot` is the id of their home depot; Day says what a blank one means. They leave from `shift_start_s`
    and are back by `shift_end_s`. `volume` is their room in the day's `volume_unit`. A cap holds beside that
    of the rules, and None is no limit. With `takes_breaks` of None, those over 3.5 t laden do.
    """

    name: str
    preset: str = ""
    count: int | None = None
    kerb_kg: float
    payload_kg: float
    top_kmh: float
    min_kmh: float = 20.0
    height_m: float = 3.3
    fixed_cost: float = 0.0
    euro_class: int = 6
    fuel: PhysicalFuel | PublishedFuel | NoFuel
    fuel_correction: FuelCorrection | None = None
    depot: str = ""
    shift_start_s: float | None = None
    shift_end_s: float | None = None
    volume: float | None = None
    skills: tuple[str, ...] = ()
    max_stops: int | None = None
    max_distance_km: float | None = None
    takes_breaks: bool | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name:
            raise InputError("A vehicle type needs a name.", field="name")
        check_whole(self, "count", "The number of vehicles", 0, 100_000, optional=True)
        check_range(self, "kerb_kg", "The kerb weight", 1, 200_000, "kg")
        if isinstance(self.fuel, NoFuel):
            check_range(self, "payload_kg", "The capacity", 0.001, 1e12)
        else:
            check_range(self, "payload_kg", "The payload", 1, 200_000, "kg")
        check_range(self, "min_kmh", "The least cruise speed", 1, 200, "km/h")
        check_range(self, "top_kmh", "The top speed", self.min_kmh, 200, "km/h")
        check_range(self, "height_m", "The height", 1, 6, "m")
        check_range(self, "fixed_cost", "The fixed cost", 0, 1e9)
        if self.euro_class not in (3, 4, 5, 6):
            raise InputError(
                f"The Euro class must be 3, 4, 5 or 6, not {self.euro_class}.", field="euro_class"
            )
        self._check_working_day()

    def _check_working_day(self) -> None:
        if not isinstance(self.depot, str):
            raise InputError(f"A home depot's id must be text, not {self.depot!r}.", field="depot")
        check_range(self, "shift_start_s", "The start of work", 0, LATEST_WINDOW_S, "s", optional=True)
        check_range(self, "shift_end_s", "The end of work", 0, LATEST_WINDOW_S, "s", optional=True)
        start = self.shift_start_s
        end = self.shift_end_s
        if start is not None and end is not None and end < start:
            raise InputError(
                f"Work ends at {clock(end)}, before it starts at {clock(start)}.", field="shift_end_s"
            )
        check_range(self, "volume", "The room for volume", 0, 1e9, optional=True)
        object.__setattr__(self, "skills", checked_skills(self.skills))
        check_route_caps(self)
        if not isinstance(self.takes_breaks, bool | None):
            raise InputError("takes_breaks must be true, false or left out.", field="takes_breaks")

    @staticmethod
    def from_preset(preset: str, **changes: Any) -> "VehicleType":
        """A preset with any of its own or its fuel model's fields changed, such as `count=3, cda_m2=5`."""
        check_choice(preset, "preset", "vehicle preset", PRESETS)
        base = PRESETS[preset]
        of_fuel = {f.name: changes.pop(f.name) for f in fields(base.fuel) if f.name in changes}
        for name in changes.keys() - {f.name for f in fields(base)}:
            raise InputError(f'The preset {preset} has no field "{name}".', field=name)
        return replace(base, **{"fuel": replace(base.fuel, **of_fuel), **changes})

    @property
    def label(self) -> str:
        """The name for a page: the user's own, or a preset's in words."""
        label = _PRESET_LABELS.get(self.base_name, self.base_name)
        return label if self.base_name == self.name else f"{label} at {self.depot}"

    @property
    def base_name(self) -> str:
        """The name without the `@depot` that a day adds when it puts a type at each of its depots."""
        return self.name.removesuffix(f"@{self.depot}") if self.depot else self.name

    @property
    def needs_breaks(self) -> bool:
        """Whether the rules' breaks hold for its drivers."""
        if self.takes_breaks is not None:
            return self.takes_breaks
        return not isinstance(self.fuel, NoFuel) and self.kerb_kg + self.payload_kg > BREAKS_ABOVE_KG


_PRESET_LABELS = {
    "van_3.5t": "3.5 t van",
    "truck_7.5t": "7.5 t truck",
    "truck_18t": "18 t truck",
    "truck_40t": "40 t truck",
    "paper_1": "Research truck, light",
    "paper_2": "Research truck, medium",
    "paper_3": "Research truck, heavy",
}


def _preset(
    name: str,
    kerb: float,
    payload: float,
    top: float,
    height: float,
    fixed: float,
    model: type,
    *constants: float,
) -> VehicleType:
    fuel = model(**{f.name: value for f, value in zip(fields(model), constants, strict=True)})
    return VehicleType(
        name=name,
        preset=name,
        kerb_kg=kerb,
        payload_kg=payload,
        top_kmh=top,
        height_m=height,
        fixed_cost=fixed,
        fuel=fuel,
    )


# Name, kerb kg, payload kg, top km/h, height m, fixed cost, then the fuel model and its fields in their
# order.
_PRESET_ROWS = (
    _preset("van_3.5t", 2_300, 1_200, 110, 2.6, 40,
            PhysicalFuel, 2.5, 0.008, 0.010, 22, 0.64, 0.0032, 0.00532, -0.00028, 13.0),
    _preset("truck_7.5t", 4_100, 3_400, 90, 3.3, 70,
            PhysicalFuel, 4.5, 0.0065, 0.010, 24, 0.69, -0.0015, 0.0086, -0.00029, 19.7),
    _preset("truck_18t", 9_500, 8_500, 90, 3.7, 110,
            PhysicalFuel, 5.7, 0.006, 0.006, 30, 0.69, 0.013526, 0.017746, -0.000666, 18.1),
    _preset("truck_40t", 15_000, 25_000, 85, 4.0, 160,
            PhysicalFuel, 5.7, 0.006, 0.006, 50, 0.69, 0.030042, 0.040817, -0.00213, 13.1),
    _preset("paper_1", 6_300, 3_650, 90, 3.3, 0, PublishedFuel, 3.92, 0.6, 0.87, 0.25, 39, 2.7, 1.21),
    _preset("paper_2", 8_100, 3_650, 90, 3.3, 0, PublishedFuel, 4.13, 0.6, 0.92, 0.20, 33, 5, 1.21),
    _preset("paper_3", 8_240, 3_650, 90, 3.3, 0, PublishedFuel, 4.17, 0.7, 0.91, 0.15, 30, 6.6, 1.21),
)  # fmt: skip

PRESETS = MappingProxyType({vehicle.name: vehicle for vehicle in _PRESET_ROWS})
