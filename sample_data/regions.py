"""What each sample day is generated from. Fleets, weather, traffic and prices are assumptions."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Region:
    """A recipe for one day. The stops are the largest towns in `box` that lie `spacing_km` apart.

    With `skills`, which gives the share of stops that need each, orders also get pallets and a priority.
    """

    key: str
    country: str
    depots: tuple[str, ...]
    box: tuple[float, float, float, float]  # South, north, west and east edges.
    stops: int
    spacing_km: float
    typical_kg: float
    fleet: tuple[tuple[str | int, ...], ...]
    fleet_headings: str = "name,preset,count"
    skills: tuple[tuple[str, float], ...] = ()
    other_surfaces: tuple[str, ...]
    wind_ms: float
    wind_from_deg: float
    temperature_c: float
    rush_factor: float
    currency: str = "€"
    fuel_per_l: float = 1.70
    wage_per_h: float = 22.0


REGIONS = (
    Region(
        key="yorkshire",
        country="GB",
        depots=("Wakefield",),
        box=(53.39, 54.42, -2.03, -0.72),
        stops=25,
        spacing_km=13,
        typical_kg=620,
        fleet=(("Van", "van_3.5t", 3), ("Box truck", "truck_7.5t", 5)),
        other_surfaces=("worn_asphalt", "chip_seal", "new_asphalt"),
        wind_ms=8,
        wind_from_deg=250,
        temperature_c=11,
        rush_factor=0.7,
        currency="£",
        fuel_per_l=1.50,
        wage_per_h=17.0,
    ),
    Region(
        key="rhineland",
        country="DE",
        depots=("Frechen",),
        box=(50.2, 51.7, 6.0, 7.9),
        stops=100,
        spacing_km=9,
        typical_kg=420,
        fleet=(("Van", "van_3.5t", 5), ("Box truck", "truck_7.5t", 11), ("Heavy truck", "truck_18t", 1)),
        other_surfaces=("worn_asphalt", "concrete", "new_asphalt"),
        wind_ms=7,
        wind_from_deg=225,
        temperature_c=14,
        rush_factor=0.6,
    ),
    Region(
        key="flanders",
        country="BE",
        depots=("Gent",),
        box=(50.74, 51.35, 2.55, 4.2),
        stops=50,
        spacing_km=7,
        typical_kg=450,
        fleet=(("Van", "van_3.5t", 4), ("Box truck", "truck_7.5t", 6), ("Heavy truck", "truck_18t", 1)),
        other_surfaces=("worn_asphalt", "concrete", "cobbles"),
        wind_ms=10,
        wind_from_deg=315,
        temperature_c=4,
        rush_factor=0.65,
    ),
    Region(
        key="bavaria",
        country="DE",
        depots=("Nuremberg", "Munich"),
        box=(47.7, 50.2, 9.9, 13.3),
        stops=40,
        spacing_km=30,
        typical_kg=480,
        fleet_headings="name,preset,count,depot,pallets,skills,shift_start,shift_end",
        fleet=(
            ("Nuremberg van", "van_3.5t", 2, "D1", 4, "", "07:00", "18:00"),
            ("Nuremberg lift truck", "truck_7.5t", 3, "D1", 15, "tail lift", "05:30", "19:00"),
            ("Nuremberg chiller", "truck_7.5t", 2, "D1", 12, "refrigerated", "05:30", "19:00"),
            ("Munich van", "van_3.5t", 2, "D2", 4, "", "07:00", "18:00"),
            ("Munich lift truck", "truck_7.5t", 3, "D2", 15, "tail lift", "05:30", "19:00"),
            ("Munich chiller", "truck_7.5t", 2, "D2", 12, "refrigerated", "05:30", "19:00"),
        ),
        skills=(("tail lift", 0.25), ("refrigerated", 0.2)),
        other_surfaces=("worn_asphalt", "concrete", "new_asphalt"),
        wind_ms=6,
        wind_from_deg=270,
        temperature_c=9,
        rush_factor=0.7,
    ),
    Region(
        key="paris_basin",
        country="FR",
        depots=("Rungis",),
        box=(47.7, 49.8, 0.9, 4.0),
        stops=1_000,
        spacing_km=2,
        typical_kg=240,
        fleet=(("Van", "van_3.5t", 30), ("Box truck", "truck_7.5t", 80), ("Heavy truck", "truck_18t", 15)),
        other_surfaces=("worn_asphalt", "chip_seal", "new_asphalt"),
        wind_ms=6,
        wind_from_deg=240,
        temperature_c=18,
        rush_factor=0.65,
    ),
)
