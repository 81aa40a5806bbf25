"""Vehicle types, their fuel constants and the presets. docs/reference/cost-model.md gives the sources."""

from dataclasses import dataclass, fields, replace
from types import MappingProxyType
from typing import Annotated, Any

from engine.problem import setting_units as units
from engine.problem.checks import InputError, check_choice
from engine.problem.declarations import Among, Flag, Kind, Number, Setting, Text, check_fields, check_given
from engine.problem.fuel_correction import FuelCorrection
from engine.problem.setting_units import unit_named
from engine.problem.settings import DISTANCE_CAP, HIGHEST_PRICE, HIGHEST_SPEED_KMH, STOP_CAP
from engine.problem.skills import checked_skills
from engine.problem.stops import LARGEST_AMOUNT, LATEST_WINDOW_S
from engine.problem.words import clock

DEFAULT_PRESET = "truck_7.5t"
BREAKS_ABOVE_KG = 3_500  # fully laden
_HEAVIEST_KG = 200_000

_CROSSWIND_TERM = Number("A crosswind term", -1, 1)
_TOP_SPEED = Number("The top speed", 1, HIGHEST_SPEED_KMH, units.KILOMETRES_AN_HOUR)
# A benchmark file's vehicle has this in place of a payload, in the file's own unit.
_CAPACITY = Number("The capacity", 0.001, 1e12)


@dataclass(frozen=True, kw_only=True, slots=True)
class PhysicalFuel:
    """Constants of the `physical` fuel model. The yaw terms add to CdA, in m² per degree^1, ^2 and ^3."""

    cda_m2: Annotated[float, Number("The drag area", 0.1, 20, units.SQUARE_METRES)]
    cr25: Annotated[float, Number("The rolling resistance", 0, 0.1)]
    tyre_k: Annotated[float, Number("The tyre temperature term", 0, 0.02)]
    engine_kw: Annotated[float, Number("The engine term", 0, 500, unit_named("kW"))]
    height_factor: Annotated[float, Number("The wind's height factor", 0, 2)]
    yaw_a1: Annotated[float, _CROSSWIND_TERM]
    yaw_a2: Annotated[float, _CROSSWIND_TERM]
    yaw_a3: Annotated[float, _CROSSWIND_TERM]
    peak_yaw_deg: Annotated[float, Number("The peak yaw", 0, 90, units.DEGREES)]

    def __post_init__(self) -> None:
        check_fields(self)


@dataclass(frozen=True, kw_only=True, slots=True)
class PublishedFuel:
    """Constants of the `published` fuel model: A, Cd, ω, k, N, V and ρ in the paper's Eq. 7."""

    frontal_area_m2: Annotated[float, Number("The frontal area", 0.1, 20, units.SQUARE_METRES)]
    drag_coefficient: Annotated[float, Number("The drag coefficient", 0.05, 2)]
    drivetrain_efficiency: Annotated[float, Number("The drivetrain efficiency", 0.05, 1)]
    engine_friction: Annotated[
        float, Number("The engine friction", 0, 2, unit_named("kJ per revolution and litre"))
    ]
    engine_rev_per_s: Annotated[float, Number("The engine speed", 0, 200, unit_named("revolutions a second"))]
    displacement_l: Annotated[float, Number("The displacement", 0, 30, unit_named("litres"))]
    air_density: Annotated[float, Number("The air density", 0.5, 2, unit_named("kg/m³"))]

    def __post_init__(self) -> None:
        check_fields(self)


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

    name: Annotated[str, Text("A vehicle type needs a name.", shortest=1)]
    preset: str = ""
    count: Annotated[
        int | None, Setting(Number("The number of vehicles", 0, 100_000), label="Available", blank="no limit")
    ] = None
    kerb_kg: Annotated[float, Number("The kerb weight", 1, _HEAVIEST_KG, units.KILOGRAMS)]
    payload_kg: Annotated[
        float, Setting(Number("The payload", 1, _HEAVIEST_KG, units.KILOGRAMS), label="Payload", step=100.0)
    ]
    top_kmh: Annotated[float, Setting(_TOP_SPEED, label="Top km/h", step=5.0)]
    min_kmh: Annotated[
        float, Number("The least cruise speed", 1, HIGHEST_SPEED_KMH, units.KILOMETRES_AN_HOUR)
    ] = 20.0
    height_m: Annotated[
        float, Setting(Number("The height", 1, 6, units.METRES), label="Height", step=0.1)
    ] = 3.3
    fixed_cost: Annotated[
        float, Setting(Number("The fixed cost", 0, HIGHEST_PRICE, units.MONEY), label="Cost a day", step=5.0)
    ] = 0.0
    euro_class: Annotated[int, Among("The Euro class", (3, 4, 5, 6))] = 6
    fuel: PhysicalFuel | PublishedFuel | NoFuel
    fuel_correction: FuelCorrection | None = None
    depot: Annotated[str, Text("A home depot's id must be text, not {value!r}.")] = ""
    shift_start_s: Annotated[
        float | None, Number("The start of work", 0, LATEST_WINDOW_S, units.TIME_OF_DAY)
    ] = None
    shift_end_s: Annotated[float | None, Number("The end of work", 0, LATEST_WINDOW_S, units.TIME_OF_DAY)] = (
        None
    )
    volume: Annotated[
        float | None,
        Setting(Number("The room for volume", 0, LARGEST_AMOUNT), label="Volume", blank="no limit"),
    ] = None
    skills: tuple[str, ...] = ()
    max_stops: Annotated[int | None, Setting(STOP_CAP, label="Most stops", blank="no cap")] = None
    max_distance_km: Annotated[
        float | None, Setting(DISTANCE_CAP, label="Most km", blank="no cap", step=10.0)
    ] = None
    takes_breaks: Annotated[bool | None, Flag()] = None

    def __post_init__(self) -> None:
        check_given(self, "min_kmh")
        dependent: dict[str, Kind] = {"top_kmh": replace(_TOP_SPEED, low=self.min_kmh)}
        if isinstance(self.fuel, NoFuel):
            dependent["payload_kg"] = _CAPACITY
        check_fields(self, dependent)
        object.__setattr__(self, "skills", checked_skills(self.skills))
        start = self.shift_start_s
        end = self.shift_end_s
        if start is not None and end is not None and end < start:
            raise InputError(
                f"Work ends at {clock(end)}, before it starts at {clock(start)}.", field="shift_end_s"
            )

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
    kerb_kg: float,
    payload_kg: float,
    top_kmh: float,
    height_m: float,
    fixed_cost: float,
    fuel_model: type,
    *constants: float,
) -> VehicleType:
    names = [field.name for field in fields(fuel_model)]
    return VehicleType(
        name=name,
        preset=name,
        kerb_kg=kerb_kg,
        payload_kg=payload_kg,
        top_kmh=top_kmh,
        height_m=height_m,
        fixed_cost=fixed_cost,
        fuel=fuel_model(**dict(zip(names, constants, strict=True))),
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
