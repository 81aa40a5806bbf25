"""The column headings of an exported workbook. Those of one sheet must differ, since rows go by them.

Headings that are read back stand beside their reader, and changing one keeps older exports from opening:

- "Vehicle", "No." and "Stop id" of the Stops sheet are in engine/files/plans/stops_sheet.py.
- The CSV's headings are in engine/files/plans/csv_columns.py.
"""

# On several sheets.
REMARKS = "Remarks"
LEAVES = "Leaves"
ADVISED_SPEED = "Advised speed (km/h)"
CO2E = "CO₂e (kg)"
CO2E_WELL_TO_WHEEL = "CO₂e, well to wheel (kg)"

# These are followed by the day's unit or currency, as in `Deliver (kg)`.
DELIVER = "Deliver"
PICK_UP = "Pick up"
LOAD_ON_LEAVING = "Load on leaving"
ON_BOARD = "On board"
PEAK_VOLUME = "Peak volume"
TOTAL_COST = "Total cost"

# The Routes sheet.
VEHICLE = "Vehicle"
TYPE = "Type"
STOPS = "Stops"
LATE_STOPS = "Late stops"
BACK = "Back"
TIME_OUT = "Time out (h:mm)"
PEAK_LOAD = "Peak load"
ROOM_USED = "Room used"
RESERVE = "Reserve (kg)"
RETURN_CHANCE = "Chance of a return trip"
DEPOT = "Depot"
BREAKS = "Breaks"
LOCK = "Lock"
DISTANCE = "Distance (km)"
FUEL = "Fuel (L)"
BROKEN_RULES = "Broken rules"

# The Stops and Unassigned sheets.
ID = "Id"
NAME = "Name"
STATUS = "Status"
WHY = "Why"
REASON = "Reason"
ARRIVES = "Arrives"
SERVICE_STARTS = "Service starts"
SERVICE_ENDS = "Service ends"
WINDOW_FROM = "Window from"
WINDOW_TO = "Window to"
NEEDS = "Needs"
PRIORITY = "Priority"
DRIVE_HERE = "Drive here (km)"
DISTANCE_HERE = "Distance here"
TONNE_KM = "Tonne-km"
LATITUDE = "Latitude"
LONGITUDE = "Longitude"

# A driver's sheet.
NUMBER = "No."
STOP = "Stop"
DRIVE = "Drive (km)"
SPEED_CEILING = "No faster than (km/h)"
ARRIVE = "Arrive"
WINDOW = "Window"
START_SERVICE = "Start service"
LEAVE = "Leave"
DETAILS = "Details"
DONE = "Done"
