"""The rows of a plan's assumptions for the settings that have no sentence of their own there."""

from engine.problem import setting_words
from engine.problem.day import Day
from engine.problem.declarations import settings_beyond
from engine.problem.settings import BASIC_CONDITIONS, SETTING_PARTS
from engine.reports import wording

# The assumptions work these into sentences of their own, often several into one. A new setting needs no
# entry here, unless it is given such a sentence.
_IN_OWN_SENTENCES = {
    "conditions": BASIC_CONDITIONS,
    "prices": (
        "fuel_per_l",
        "wage_per_h",
        "per_km",
        "carbon_per_tonne",
        "late_per_min",
        "early_per_min",
        "currency",
    ),
    "rules": (
        "max_late_s",
        "max_shift_s",
        "service_s",
        "service_s_per_tonne",
        "deliveries_first",
        "paid_from_midnight",
        "break_after_s",
        "break_s",
        "max_stops",
        "max_distance_km",
        "demand_spread",
        "reload_s",
    ),
}


def further_settings(day: Day, part: str) -> list[tuple[str, str]]:
    """The name and the value of each such setting in one part of the day."""
    record = getattr(day, part)
    money = wording.money_in(day.prices.currency)
    rows = []
    for field in settings_beyond(SETTING_PARTS[part], _IN_OWN_SENTENCES[part]):
        value = setting_words.written(field, getattr(record, field.name), money)
        rows.append((field.setting.label, wording.sentence(value)))
    return rows
