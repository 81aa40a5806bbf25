"""Tables, settings and benchmark files in; plans out. docs/reference/input-files.md describes the formats."""

from engine.files.day_reader import read_day
from engine.files.plans.as_json import plan_to_json
from engine.files.plans.reader import read_routes

__all__ = ["plan_to_json", "read_day", "read_routes"]
