"""The columns of a plan as CSV, which has a row for each leg and for each unassigned stop."""

NO_VEHICLE = "(unassigned)"

HEADINGS = (
    *("vehicle", "vehicle_type", "from", "stop", "name", "status", "depart", "arrive", "start"),
    *("window_start", "window_end", "delivery_kg", "pickup_kg", "cruise_kmh", "distance_km", "load_kg"),
    *("fuel_l", "tonne_km", "allocated_co2e_kg", "allocated_co2e_well_to_wheel_kg", "remarks", "lat", "lon"),
    *("depart_s", "arrive_s", "start_s", "late_s", "format"),
)
